// Keeps or drops rows and columns once they have their names.
import { group, range } from 'd3-array';
import { quote, refuseOption } from '../core/shared';
import type { ReadAccount } from './account';
import { type Choice, findChosen } from './choices';
import { count, someQuoted, withCommas } from './phrases';
import { keepRows, type Stored, transpose } from './sparse';

export interface Selection {
  keep?: readonly Choice[] | undefined;
  drop?: readonly Choice[] | undefined;
}

export function selectItems(
  stored: Stored,
  axis: 'row' | 'column',
  { keep, drop }: Selection,
  account: ReadAccount,
): Stored {
  if (!keep && !drop) return stored;
  const [names, annotations] = [stored[`${axis}Names`], stored[`${axis}Annotations`]];
  // A list of genes is long, and its names need no search.
  const places = group(names.keys(), (at) => names[at]);
  const chosenBy = (choices: readonly Choice[]) => {
    const found = choices.map(
      (choice) => places.get(choice as string) ?? findChosen(names, choice, annotations),
    );
    const absent = choices.filter((_, at) => found[at].length === 0).map(String);
    if (absent.length === choices.length)
      refuseOption(`There is no ${axis} ${quote(absent[0])}. The ${axis}s are ${someQuoted(names)}.`);
    if (absent.length > 0) account.warnings.push(`Not among the ${axis}s: ${someQuoted(absent, 20)}.`);
    return new Set(found.flat());
  };
  const [kept, dropped] = [keep && chosenBy(keep), drop && chosenBy(drop)];
  const left = range(names.length).filter((item) => (kept?.has(item) ?? true) && !dropped?.has(item));
  if (left.length === 0)
    refuseOption(`No ${axis} is left of the ${withCommas(names.length)} that there were.`);
  account.notes.push(`Kept ${withCommas(left.length)} of ${count(names.length, axis)}, as asked.`);
  return axis === 'row' ? keepRows(stored, left) : transpose(keepRows(transpose(stored), left));
}
