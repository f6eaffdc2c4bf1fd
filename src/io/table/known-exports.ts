// Exports whose samples' columns are known by their headers, among many other numbers.
import { range } from 'd3-array';
import { findNormalised, NORMALISED } from './families';
import type { Grid } from './grid';

export interface KnownExport {
  /** Empty for a table that is known only by its measures. */
  name: string;
  /** A header that only this program's tables have. Its measures are the surest, since users choose the other columns. */
  signature: RegExp;
  /** Its measures, the best first. */
  measures: RegExp[];
  /** The headers of the rows' names, the best first, where other labels stand before them. */
  naming?: RegExp[];
  /** Whether it writes 0 for what it did not measure. */
  zeroIsMissing?: boolean;
  /** The column in which a + marks a decoy: a sequence that does not exist. */
  decoys?: RegExp;
  /** The columns and values that mark a row as no finding, and what such rows are. */
  flags?: { columns: RegExp; values: string[]; meaning: string };
  /** Where its samples are, if not in the columns. In a long table, the headers that may name them, the best first. */
  samples?: 'rows' | RegExp[];
  /** Whether a table may be of one sample, as some programs write a file for each. */
  mayBeSingle?: boolean;
  /** For a table among rows of another kind. */
  frame?: Frame;
}

/** Rows of labels stand around the header, whose first cell is the signature. */
export interface Frame {
  /** The title of a row of labels that only this program writes, and what that row has over each column of data. */
  marks: [title: RegExp, label: RegExp];
  /** Whether a row below the header, by its first two cells, is the first of data. */
  startsData(first: string, second: string): boolean;
  /** The headers that it leaves out. */
  corner?: string[];
}

/** A signature stands among this many first columns. */
const MOST_FACTS = 2000;

const EXPORTS: KnownExport[] = [
  {
    name: 'MaxQuant',
    signature:
      /^((Majority )?protein IDs|Leading (razor protein|proteins)|Potential contaminant|(LFQ intensity|Reporter intensity corrected) .+)$/,
    measures: [
      /^LFQ intensity ./,
      /^Reporter intensity corrected \d+ ./,
      /^Reporter intensity corrected \d/,
      /^Ratio [HM] [LM] normalized (?!.*___\d$)./,
      /^Intensity (?![LMH]$)(?!.*___\d$)./,
      /^iBAQ (?!peptides)./,
    ],
    zeroIsMissing: true,
    decoys: /^(Reverse|Decoy)$/,
    flags: {
      columns: /^((Potential )?contaminant|Only identified by site)$/,
      values: ['+'],
      meaning: 'contaminants or doubtful',
    },
  },
  {
    name: 'FragPipe',
    signature: /^(Protein Probability|Top Peptide Probability|.+ (Max ?LFQ Intensity|Spectral Count))$/,
    measures: [
      /.(?<! Unique| Total) Max ?LFQ Intensity$/,
      /.(?<!Unique|Total|LFQ) Intensity$/,
      /.(?<!Unique|Total|Combined) Spectral Count$/,
    ],
    naming: [/^Index$/, /^Modified Sequence$/, /^(Peptide )?Sequence$/, /^Protein$/],
    zeroIsMissing: true,
  },
  {
    name: 'Proteome or Compound Discoverer',
    signature:
      /^((# |Number of )(PSMs|Unique Peptides)|Calc MW|RT (\[min\]|in min)|Abundances? (\w+ )?F\d+ .*\bSample\b.*)$/,
    measures: [
      /^Abundances? Normalized F\d/,
      /^Abundance F\d/,
      /^Abundances Scaled F\d/,
      /^Abundances Grouped (?!CV|Count|Standard Error)./,
      /^Norm Area ./,
      /^Area(: | .* F\d+$)/,
    ],
    naming: [/^Accession$/, /^(Annotated )?Sequence$/],
  },
  { name: 'Spectronaut', signature: /^(PG|EG)\./, measures: [/.\.PG\.Quantity$/, /.\.EG\.TotalQuantity/] },
  {
    name: 'Spectronaut',
    signature: /^R\.(FileName|Label)$/,
    samples: [/^R\.FileName$/, /^R\.Label$/],
    naming: [/^PG\.ProteinGroups$/, /^PG\.ProteinAccessions$/, /^PG\.(Genes|ProteinNames)$/],
    measures: [/^PG\.Quantity$/, /^PG\.MS2Quantity$/],
  },
  {
    name: 'DIA-NN',
    signature: /^Protein\.Group$/,
    samples: [/^Run$/, /^File\.Name$/],
    naming: [/^Protein\.Group$/],
    measures: [/^PG\.MaxLFQ$/, /^PG\.Normalised$/, /^PG\.Quantity$/, /^Genes\.MaxLFQ$/],
    zeroIsMissing: true,
  },
  { name: 'DIA-NN', signature: /^Protein\.Group$/, measures: [/\.(raw|d|mzML|wiff|dia)$/i] },
  {
    name: 'MZmine',
    signature: /^(row m z|row ID|mz_range:min)$/,
    measures: [/. Peak area$/, /. Peak height$/, /^datafile:.*:area$/],
  },
  { name: 'GEO', signature: /^IDENTIFIER$/, measures: [/^GSM\d+$/] },
  {
    name: 'mzTab',
    signature: /^(PRH|PEH|SMH|SFH)$/,
    measures: [/abundance_assay\[\d+\]$/, /abundance_sub\[\d+\]$/, /abundance_study_variable\[\d+\]$/],
    naming: [/^sequence$/, /^(accession|identifier|chemical_name)$/, /^(description|SM[LF]_ID)$/],
    mayBeSingle: true,
  },
  { name: 'Cuffdiff', signature: /^tracking_id$/, measures: [/._FPKM$/, /._count$/] },
  { name: 'Cufflinks', signature: /^FPKM_conf_lo$/, measures: [/^FPKM$/], mayBeSingle: true },
  { name: 'kallisto', signature: /^eff_length$/, measures: [/^est_counts$/], mayBeSingle: true },
  { name: 'Salmon', signature: /^EffectiveLength$/, measures: [/^NumReads$/], mayBeSingle: true },
  { name: 'RSEM', signature: /^effective_length$/, measures: [/^expected_count$/], mayBeSingle: true },
  { name: 'StringTie', signature: /^Reference$/, measures: [/^TPM$/], mayBeSingle: true },
  { name: 'STAR', signature: /^stranded_first$/, measures: [/^unstranded$/], mayBeSingle: true },
  { name: 'Bracken', signature: /^kraken_assigned_reads$/, measures: [/^new_est_reads$/], mayBeSingle: true },
  {
    name: 'cBioPortal',
    signature: /^studyID:sampleId$/,
    measures: [/^(?!Altered$|studyID)./],
    samples: 'rows',
  },
  {
    name: 'Olink',
    signature: /^OlinkID$/,
    samples: [/^Sample ?ID$/],
    naming: [/^Assay$/, /^OlinkID$/],
    measures: [/^NPX$/, /^Quantified.?value$/],
  },
  {
    name: 'Olink',
    signature: /^Assay$/,
    measures: [/./],
    samples: 'rows',
    frame: {
      marks: [/^OlinkID$/, /^OID/],
      startsData: (first) => !/^(Uniprot ID|OlinkID|Unit)$/i.test(first),
    },
  },
  {
    name: 'MS-DIAL',
    signature: /^Alignment ID$/,
    measures: [/./],
    naming: [/^Metabolite name$/, /^Alignment ID$/],
    frame: { marks: [/^File type$/, /^(Sample|Standard|QC|Blank)$/], startsData: () => true },
  },
  { name: 'nSolver', signature: /^(NS Probe ID|Class Name)$/, measures: [/\.RCC$/] },
  {
    name: 'nSolver',
    signature: /^File ?name$/,
    measures: [/./],
    naming: [/^Name$/],
    flags: { columns: /^Code Class$/, values: ['Positive', 'Negative'], meaning: 'control probes' },
    frame: {
      marks: [/^(Gene ?RLF|FOV Count)$/, /./],
      startsData: (first, name) => name !== '' && !/^Code ?Class$/i.test(first),
      corner: ['Code Class', 'Name', 'Accession'],
    },
  },
];

export const framedExports = EXPORTS.flatMap(({ frame, ...known }) => (frame ? { ...known, frame } : []));

/** An export that was told by its frame, with the columns that the frame marks as data. */
export type Framed = KnownExport & { columns: number[] };

export type Recognised = KnownExport & {
  /** Those of its best measure. */
  columns: number[];
  /** Those that may name the rows, the best first. */
  names: number[];
  /** In a long table, the one that names the samples. */
  sampleColumn?: number;
};

/** MaxQuant's ___1 after a sample's name is a part of it, and not punctuation. */
const inWords = (header: string): string =>
  header.replace(/[^\p{L}\d]+/gu, (marks) => (marks === '___' ? marks : ' ')).trim();

/** In any case, and also without its punctuation, which R's read.table and other tidiers respell: `LFQ.intensity.a`. */
export function isHeaded(header: string, pattern: RegExp): boolean {
  const anyCase = new RegExp(pattern, 'i');
  return anyCase.test(header) || anyCase.test(inWords(header));
}

/** Whether the program that writes this `measure` marks its decoys under this header. */
export const marksDecoys = (header: string, measure: string): boolean =>
  EXPORTS.some(
    ({ decoys, measures }) =>
      decoys && isHeaded(header, decoys) && measures.some((each) => isHeaded(measure, each)),
  );

export function recogniseExport({
  grid,
  header = [],
  framed,
}: {
  grid: Grid;
  header?: string[];
  framed?: Framed | undefined;
}): Recognised | undefined {
  const opening = range(Math.min(header.length, MOST_FACTS));
  const find = (patterns: RegExp[]) =>
    patterns.flatMap((pattern) => opening.filter((column) => isHeaded(header[column], pattern)));
  if (framed) return { ...framed, names: find(framed.naming ?? []) };
  for (const known of EXPORTS.filter(({ signature, frame }) => !frame && find([signature]).length > 0)) {
    const { samples, naming = [] } = known;
    const isLong = Array.isArray(samples);
    const [names, [sampleColumn]] = [find(naming), isLong ? find(samples) : []];
    if (isLong && (sampleColumn === undefined || names.length === 0)) continue;
    const families = known.measures
      .map((measure) => header.flatMap((name, column) => (isHeaded(name, measure) ? column : [])))
      .filter(({ length }) => length > (isLong || known.mayBeSingle ? 0 : 1));
    // A measure that was not asked for may be written all the same, as zeros.
    const isMeasured = (column: number) => grid.columnValues(column).some(Boolean);
    const columns = families.find((family) => family.some(isMeasured)) ?? families[0];
    if (columns) return { ...known, columns, names, sampleColumn };
  }
  const columns = findNormalised(header.map(inWords));
  return columns && { name: '', signature: NORMALISED, measures: [NORMALISED], columns, names: [] };
}
