// 10x's files, and AnnData made from them, may hold antibodies, guides, peaks and control probes among their genes.
import { rollups } from 'd3-array';
import { quote } from '../core/shared';
import type { ReadAccount } from './account';
import type { Choice } from './choices';
import type { Annotation } from './dataset';
import { some, withCommas } from './phrases';
import { keepRows, type Stored } from './sparse';

export const FEATURE_TYPE = 'Feature type';
const GENES = 'Gene Expression';

const typesOf = (annotations: Annotation[]): Annotation | undefined =>
  annotations.find(({ name }) => name === FEATURE_TYPE || name === 'feature_types');

const keepTypes = (stored: Stored, { values }: Annotation, wanted: Set<unknown>): Stored =>
  keepRows(
    stored,
    [...values.keys()].filter((row) => wanted.has(values[row])),
  );

/** Counts of different types are on scales of their own, so the genes are read alone unless rows were `chosen`. */
export function separateTypes(
  stored: Stored,
  chosen: readonly Choice[] | undefined,
  account: ReadAccount,
): Stored {
  const types = typesOf(stored.rowAnnotations);
  const counts = rollups(types?.values ?? [], ({ length }) => length, String);
  if (!types || counts.length < 2) return stored;
  const listed = (kept: typeof counts) =>
    some(kept.map(([type, rows]) => `${quote(type)} (${withCommas(rows)})`));
  const flag = (type: string) => `--keep-rows=${JSON.stringify(`${types.name}=${type}`)}`;
  const others = counts.filter(([type]) => type !== GENES);
  if (chosen || others.length === counts.length) {
    const isMeant = chosen?.some((choice) => String(choice).startsWith(`${types.name}=`));
    (isMeant ? account.notes : account.warnings).push(
      `The rows are features of several types: ${listed(counts)}. ${flag(counts[0][0])} reads one.`,
    );
    return stored;
  }
  account.notes.push(
    `Only ${quote(GENES)} was read. Rows left out: ${listed(others)}. ${flag(others[0][0])} reads those instead, and ${flag('*')} all.`,
  );
  return keepTypes(stored, types, new Set([GENES]));
}

/** An antibody may have its gene's name, so new samples are matched only among the types that were fitted. */
export function inFittedTypes(added: Stored, fitted: Annotation[]): Stored {
  const [types, wanted] = [typesOf(added.rowAnnotations), new Set(typesOf(fitted)?.values)];
  return types?.values.some((type) => wanted.has(type)) ? keepTypes(added, types, wanted) : added;
}
