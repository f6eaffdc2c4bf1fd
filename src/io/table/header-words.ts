// What column headers say about their columns. Word-count matrices have columns called "id", "start" and
// "class" too, so no header decides alone: roles.ts weighs it with the column's place and values.

/** "Entrez_Gene_Id", "userId" and "#OTU ID" as "entrez gene id", "user id" and "otu id". */
const inWords = (header: string): string =>
  header
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[\s_.#:-]+/g, ' ')
    .trim()
    .toLowerCase();

const matcher = (pattern: RegExp) => (header: string) => pattern.test(inWords(header));

export const namesAnId = matcher(
  /(^| )ids?$|^(id ref|idx|unnamed 0( \d)?|(gene|probe|sample|user|item|movie|tax|uniq|u|pm|cl|uu)id|entrez( ?gene)?( ?id)?|row ?names?)$/,
);

/** Likely headers of a table's first column, when that holds row names. */
export const namesTheRows = (header: string): boolean =>
  namesAnId(header) ||
  /(^| )(name|symbol|code|number|no|index|key|gene|probe|probeset|feature|sample|subject|patient|cell|doc|document|user|item|row|country|year|date|time|timestamp|compound|drug|taxon|taxa|otu|asv|protein|peptide|metabolite|transcript|strain|wavelength)s?$/.test(
    inWords(header),
  );

export const namesAClass = matcher(
  /^(class|label|class label|target|cluster|group|category|batch|condition|diagnosis|species|phenotype|treatment|replicate|type)$/,
);

export const namesARemark = matcher(
  /^(name|description|gene (name|symbol)|symbol|comments?|notes?|remarks?)$/,
);

export const namesAChromosome = matcher(/^(chr|chrom|chromosome|seqnames?)$/);

export const namesAPosition = matcher(/^((chrom |tx )?(start|end|stop)|pos|position|strand|width|length)$/);

export const namesAGeneLength = matcher(/^((gene|transcript|effective|exon) ?)?length$/);

/** Bookkeeping of Cluster and TreeView, in PCL and CDT files. */
export const isTreeViewColumn = (header: string): boolean => /^(GID|GWEIGHT|GORDER)$/.test(header);

/** Rows that are not data: TreeView's bookkeeping, and the summaries of htseq-count and STAR. */
export const isBookkeepingRow = (name: string): boolean =>
  /^(AID|EWEIGHT|EORDER|N_(unmapped|multimapping|noFeature|ambiguous)|__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique))$/.test(
    name,
  );

/** Results of a test, and places in a spectrum. No sample is called so. */
export const namesAStatistic = matcher(
  /(^| )(base ?mean|log2? ?(fold ?change|fc|cpm)|fold ?change|lfc ?se|ave ?expr|p ?val(ue)?|q ?val(ue)?|p ?adj|adj p val|fdr|m\/z|mz(med|min|max)|retention time|rt(med|min|max)|rt ?[[(]min[\])])$/,
);

/** Facts about a row that could also be a word of a word count, or one of several measurements. */
export const namesAFact = matcher(
  /^[tbf]$|(^| )(score|stat|lr|rt|mass|mw|weight|charge|coverage|peptides|psms|npeaks|length|gc|age|rank|mean|average|median|sd|std|variance|cv|min|max|sum|total|it|iter|iteration|step|index|time)$/,
);

export const namesATotal = matcher(/^((grand |row |column )?(totals?|sums?)|all|summe|gesamt)$/);

/** Headers of a long table's columns. */
export const namesAKey = (header: string): boolean =>
  namesAnId(header) ||
  /^(user|item|movie|row|col|column|i|j|gene|sample|doc|document|word|term|variable|var\d)$/.test(
    inWords(header),
  );

export const namesAValue = matcher(
  /^(value|rating|count|score|freq|expression|weight|abundance|intensity|obs value)$/,
);

export const namesATime = matcher(/^(timestamp|time|date)$/);
