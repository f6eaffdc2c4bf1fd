// A table with one value for each block, as the matrix that it stands for.
import { type Axes, perAxis } from '../base/axes';
import { memoized } from '../base/memo';
import { Lazy, type Table } from './lazy';
import { blockOf, type Partition } from './partition';
import type { Reals } from './robust';

/** Rows of at least this length are copied, if their groups have this many on average. */
const WORTH_COPYING = { columns: 32, rows: 16 };

/** Every entry, at its block's value. */
export function expand<Data extends Reals>(
  { values, partitions }: { values: Reals; partitions: Axes<Partition> },
  Data: new (length: number) => Data,
): Table<Data> {
  const { labels, count: width } = partitions.columns;
  const shape = perAxis((axis) => partitions[axis].labels.length);
  const write = (group: number, into: Data, at: number): Data => {
    for (let column = 0; column < labels.length; column++)
      into[at + column] = values[group * width + labels[column]];
    return into;
  };
  const lineOf = memoized((group: number) => write(group, new Data(labels.length), 0));
  const copies =
    shape.columns >= WORTH_COPYING.columns && shape.rows >= WORTH_COPYING.rows * partitions.rows.count;
  return new Lazy(shape, {
    Data,
    fill(firstRow, into) {
      for (let row = firstRow, at = 0; at < into.length; row++, at += labels.length) {
        if (copies) into.set(lineOf(partitions.rows.labels[row]), at);
        else write(partitions.rows.labels[row], into, at);
      }
    },
    pick: (places, into) => into.set(Float64Array.from(places, (at) => values[blockOf(partitions, at)])),
    entryAt: (row, column) => values[partitions.rows.labels[row] * width + labels[column]],
    few: { values, partitions, replaced: (others) => expand({ values: others, partitions }, Data) },
  });
}
