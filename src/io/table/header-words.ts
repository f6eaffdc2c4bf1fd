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

export const namesARowNumber = matcher(/^(unnamed 0( \d)?|idx|index|row( number)?|no|number)$/);

const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
const DATES = [
  String.raw`\d{1,4}[-/._]\d\d?[-/._]\d{1,4}([ t].*)?`,
  String.raw`(1[89]|20)\d\d([-/ ]?[qmw]\d\d?|[-/]\d\d| \[yr\d+\])?`,
  String.raw`(\d\d?[- ])?${MONTH}[- ]\d{1,4}(,? \d{4})?`,
];
const DATE = new RegExp(`^x?(${DATES.join('|')})$`, 'i');

/** A day, a month, a quarter or a year, also after the X that R puts before a number. */
export const isDate = (text: string): boolean => DATE.test(text);

/** What the columns of one series share: "Q" for "Q12_3". */
export const beforeDigits = (header: string): string => header.replace(/\d.*/s, '');

export const namesACoordinate = matcher(/(^| )(lat|latitude|lon|lng|long|longitude)$/);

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

/** Rows that sum up the others, or describe the assay. */
export const namesASummary = matcher(
  /^((plate|max|grand|group) )?(lod|[lu]?loq|limit of \w+|lowest quantifiable level|missing( data| values)?( freq(uency)?)?|normali[sz]ation|assay warning|mean|average|avg|median|sd|st ?d|st ?d? ?ev|standard (deviation|error)|sem?|% ?\w+|cv ?%?|variance|min(imum)?|max(imum)?|totals?|sum|count|n)$/,
);

/** What is measured in each sample, the most telling first. Single letters and the like would match samples' names. */
const AMOUNTS =
  /\b(tpm|[fr]pkm|cpm|ibaq|intensit(y|ies)|abundances?|quantity|amount|concentration|conc|expression|area|height|counts?|reads|signal|ratio|beta|npx|ct|cq|value)\b/;
const OTHER_QUANTITIES =
  /\b([pq] ?val(ue)?|padj|fdr|conf|ci|lower|upper|sd|se|sem|std|stde?v|stderr|error|variance|cv|mean|average|avg|median|score|coverage|length|rt|retention|m\/z|mz|mass|charge|peptides|psms|detection|nbeads|fold|fc|log2?fc)\b/;
const QUANTITY = new RegExp(`${OTHER_QUANTITIES.source}|${AMOUNTS.source}|\\b(raw|norm(ali[sz]ed)?)\\b`, 'g');

const bareWords = (header: string): string => inWords(header.slice(0, 300)).replace(/[^\p{L}\d/]+/gu, ' ');

/** The words of a header that name a quantity: "fpkm" for "A_FPKM", and nothing for "ctl_1". */
export const quantityIn = (header: string): string => bareWords(header).match(QUANTITY)?.join(' ') ?? '';

/** Its other words, which name the sample. */
export const stemOf = (header: string): string => bareWords(header).replace(QUANTITY, '').replaceAll(' ', '');

/** Groups of samples are called so too: CT for control, SD for standard diet. */
export const mayNameAGroup = (quantity: string): boolean =>
  /^(\w\w|sem|std|raw|norm|beta|lower|upper|conf|mass)$/.test(quantity);

/** Of what `quantityIn` gives. An array's "average signal" is an amount, though another mean is not. */
export const isAnAmount = (quantity: string): boolean =>
  AMOUNTS.test(quantity) && !OTHER_QUANTITIES.test(quantity.replace('avg signal', ''));

/** Headers of a column that lists samples, in a long table or a sample sheet. */
export const namesASample = matcher(
  /^(r )?((bio ?)?sample|specimen|run|(raw |data |spectrum )?file|(cell )?barcode|cell(?= ?(id|name))|cell$|subject|patient|participant|donor|geo accession)s?( ?(id|name|identifier|accession|barcode))?$/,
);

/** What is known of samples and never of genes. A tissue, a cell type or a group may be a marker gene's. */
export const namesASampleFact = matcher(
  /^(conditions?|treatment|diagnosis|batch|sex|gender|age|dose|genotype|time ?point|(bio ?)?replicate|donor|patient|subject)( id)?$/,
);

/** Headers that only a table with a row for each person has. "Sample" may stand over genes, and "patient" over one sample. */
export const speaksOfPeople = matcher(/^(sex|gender|age|(respondent|participant)( ?id)?)$/);

/** Headers of a column that lists what is measured. */
export const namesAFeature = matcher(
  /(^| )(gene|geneid|symbol|transcript|probe|probeset|protein|peptide|sequence|compound|metabolite|molecule|lipid|analyte|assay|target|marker|feature|taxon|otu|asv)s?( |$)/,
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
