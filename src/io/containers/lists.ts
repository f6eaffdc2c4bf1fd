// Files of named arrays, as NumPy's and MATLAB's are. Lists as long as an axis of the matrix name or annotate it.
import type { ReadAccount } from '../account';
import { typedAnnotation } from '../labels';
import type { Stored } from '../sparse';
import { withBestNames } from './names';

export interface NamedList {
  name: string;
  length: number;
  read(): unknown[];
  /** The axis that it names, where the file says so. */
  names?: 'row' | 'column' | undefined;
}

const ROW_WORDS = /row|index|obs/i;
const COLUMN_WORDS = /col|var/i;

export function withLists(stored: Stored, lists: NamedList[], account: ReadAccount): Stored {
  const { rows, columns } = stored.matrix;
  for (const { name, length, read, names } of lists) {
    const axes = (['row', 'column'] as const).filter((axis) => length === (axis === 'row' ? rows : columns));
    // In a square matrix only the list's name can say which axis it is about.
    const [axis] =
      axes.length === 2
        ? axes.filter((each) =>
            names ? each === names : (each === 'row' ? ROW_WORDS : COLUMN_WORDS).test(name),
          )
        : axes;
    if (!axis || length < 2) continue;
    const values = read();
    if (names && 2 * new Set(values).size > length) {
      stored[`${axis}Names`] = values.map(String);
      account[`${axis}NamesFrom`] = JSON.stringify(name);
    } else stored[`${axis}Annotations`].push(typedAnnotation(name, values));
  }
  account.notes.push('Rows and columns are as in the file.');
  return withBestNames(stored, account);
}
