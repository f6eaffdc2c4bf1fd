// Keeps or drops rows and columns once they have their names.
import { group, range } from 'd3-array';
import { quote, refuseOption } from '../core/shared';
import type { ReadAccount } from './account';
import { tableBaseline } from './baseline';
import { type Choice, findChosen, isByAnnotation } from './choices';
import type { Annotation } from './dataset';
import { count, someQuoted, withCommas } from './phrases';
import { asListed, keepRows, type Stored, transpose } from './sparse';

export interface Selection {
  keep?: readonly Choice[] | undefined;
  drop?: readonly Choice[] | undefined;
  /** What the choices may name, where that is more than the items' own annotations. */
  annotations?: Annotation[] | undefined;
}

/** The samples keep the depths or levels that they have in the whole table. */
export function keepItems(stored: Stored, axis: 'row' | 'column', kept: number[]): Stored {
  const part = axis === 'row' ? keepRows(stored, kept) : transpose(keepRows(transpose(stored), kept));
  const baseline = stored.baseline ?? (axis === 'row' ? tableBaseline(asListed(stored.matrix)) : undefined);
  if (!baseline) return part;
  const values = baseline.axis === `${axis}s` ? kept.map((item) => baseline.values[item]) : baseline.values;
  return { ...part, baseline: { ...baseline, values } };
}

function describeAbsent(choice: string, axis: string, names: string[], annotations: Annotation[]): string {
  const opening = `There is no ${axis} ${quote(choice)}.`;
  if (!isByAnnotation(names, choice)) return `${opening} The ${axis}s are ${someQuoted(names)}.`;
  const named = annotations.find(({ name }) => choice.startsWith(`${name}=`));
  if (named) {
    const values = new Set(named.values.flatMap((value) => (value === null ? [] : String(value))));
    return `${opening} The values of ${quote(named.name)} are ${someQuoted([...values], 12)}.`;
  }
  const known = annotations.map(({ name }) => name);
  return `${opening} The ${axis}s are ${someQuoted(names)}, and ${known.length > 0 ? `their annotations are ${someQuoted(known, 12)}` : 'they have no annotations'}.`;
}

export function selectItems(
  stored: Stored,
  axis: 'row' | 'column',
  { keep, drop, annotations = stored[`${axis}Annotations`] }: Selection,
  account: ReadAccount,
): Stored {
  if (!keep && !drop) return stored;
  const names = stored[`${axis}Names`];
  // A list of genes is long, and its names need no search.
  const places = group(names.keys(), (at) => names[at]);
  const chosenBy = (choices: readonly Choice[]) => {
    const found = choices.map(
      (choice) => places.get(choice as string) ?? findChosen(names, choice, annotations),
    );
    const absent = choices.filter((_, at) => found[at].length === 0).map(String);
    if (absent.length === choices.length) refuseOption(describeAbsent(absent[0], axis, names, annotations));
    if (absent.length > 0) account.warnings.push(`Not among the ${axis}s: ${someQuoted(absent, 20)}.`);
    return new Set(found.flat());
  };
  const [kept, dropped] = [keep && chosenBy(keep), drop && chosenBy(drop)];
  const left = range(names.length).filter((item) => (kept?.has(item) ?? true) && !dropped?.has(item));
  if (left.length === 0)
    refuseOption(`No ${axis} is left of the ${withCommas(names.length)} that there were.`);
  account.notes.push(`Kept ${withCommas(left.length)} of ${count(names.length, axis)}, as asked.`);
  return axis === 'row' ? keepRows(stored, left) : keepItems(stored, axis, left);
}
