// Many programs write each sample's amount twice: as it was measured, and as they normalised it.
import { greatest, groups } from 'd3-array';

export const NORMALISED = /\b(norm(ali[sz]ed)?|(max ?)?lfq|corrected)\b/i;
const AS_MEASURED = /\b(raw|total)\b/i;
const AMOUNT = /\b(intensit|abundance|area|height|count|quantit|signal|expression)/i;
/** Fewer samples, or a smaller share of the table, are a few features that happen to be given twice. */
const LEAST = { samples: 3, share: 1 / 8 };

/** The sample and the amount, in the singular. */
const stemOf = (words: string): string =>
  words.replace(NORMALISED, '').replace(AS_MEASURED, '').replace(/s\b| /g, '').toLowerCase();

/** The normalised columns, if each has a twin that is not. `headers` are in words, with no punctuation. */
export function findNormalised(headers: string[]): number[] | undefined {
  const normalised = headers.flatMap((words, column) => (NORMALISED.test(words) ? column : []));
  const families = groups(normalised, (column) => AMOUNT.exec(headers[column])?.[0].toLowerCase());
  const [, columns = []] = greatest(families, ([, { length }]) => length) ?? [];
  if (columns.length < Math.max(LEAST.samples, LEAST.share * headers.length)) return undefined;
  const measured = new Set(headers.filter((words) => !NORMALISED.test(words)).map(stemOf));
  return columns.every((column) => measured.has(stemOf(headers[column]))) ? columns : undefined;
}
