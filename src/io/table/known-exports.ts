// Exports whose samples' columns are known by their headers, among many other numbers.
import type { Table } from './table';

export interface KnownExport {
  name: string;
  /** A header that only this program's tables have. */
  signature: RegExp;
  /** Its measures, the best first. */
  measures: RegExp[];
  /** The header of the rows' names, where other labels stand first. */
  naming?: RegExp;
  /** Whether it writes 0 for what it did not measure. */
  zeroIsMissing?: boolean;
  /** Columns in which `+` marks a row that is no finding. */
  flags?: RegExp;
}

/** A signature stands among this many first columns. */
const MOST_FACTS = 2000;

const EXPORTS: KnownExport[] = [
  {
    name: 'MaxQuant',
    signature: /^(Protein IDs|Majority protein IDs|Leading razor protein|Leading proteins|LFQ intensity .+)$/,
    measures: [
      /^LFQ intensity ./,
      /^Reporter intensity corrected \d/,
      /^Ratio [HM]\/[LM] normalized ./,
      /^Intensity (?![LMH]$)(?!.*___\d$)./,
      /^iBAQ (?!peptides)./,
    ],
    zeroIsMissing: true,
    flags: /^(Reverse|(Potential )?contaminant|Only identified by site)$/,
  },
  {
    name: 'FragPipe',
    signature: /^(Protein Probability|Combined Spectral Count|Top Peptide Probability)$/,
    measures: [/.(?<! Unique| Total) MaxLFQ Intensity$/, /.(?<! Unique| Total) Intensity$/],
    naming: /^(Modified Sequence|Peptide Sequence|Protein)$/,
    zeroIsMissing: true,
  },
  {
    name: 'Proteome or Compound Discoverer',
    signature: /^(# PSMs|# Unique Peptides|Calc\. MW|RT \[min\])$/,
    measures: [/^Abundances? \(Normalized\):? F\d/, /^Abundance:? F\d/, /^Norm\. Area: /, /^Area: /],
  },
  { name: 'Spectronaut', signature: /^(PG|EG)\./, measures: [/.\.PG\.Quantity$/, /.\.EG\.TotalQuantity/] },
  { name: 'DIA-NN', signature: /^Protein\.Group$/, measures: [/\.(raw|d|mzML|wiff|dia)$/i] },
  {
    name: 'MZmine',
    signature: /^(row m\/z|row ID|mz_range:min)$/,
    measures: [/. Peak area$/, /. Peak height$/, /^datafile:.*:area$/],
  },
  { name: 'GEO', signature: /^IDENTIFIER$/, measures: [/^GSM\d+$/] },
];

export type Recognised = KnownExport & { columns: number[]; names?: number };

/** In any case, and also as R's read.table and other tidiers respell it: `LFQ.intensity.a`. */
export function isHeaded(header: string, pattern: RegExp): boolean {
  const anyCase = new RegExp(pattern, 'i');
  return anyCase.test(header) || anyCase.test(header.replace(/[._]/g, ' '));
}

export function recogniseExport({ header = [] }: Table): Recognised | undefined {
  const opening = header.slice(0, MOST_FACTS);
  for (const known of EXPORTS.filter(({ signature }) => opening.some((name) => isHeaded(name, signature)))) {
    for (const measure of known.measures) {
      const columns = header.flatMap((name, column) => (isHeaded(name, measure) ? column : []));
      const names = opening.findIndex((name) => known.naming && isHeaded(name, known.naming));
      if (columns.length > 1) return { ...known, columns, ...(names >= 0 && { names }) };
    }
  }
  return undefined;
}
