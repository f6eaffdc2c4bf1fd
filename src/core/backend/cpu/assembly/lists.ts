// A task's share of a pass over lists. It runs in f32 only.
import { sumPieces } from '../../../math/assembly/lists';
import { Field } from './fields';
import { firstItem, word } from './simd';

/** `items` counts the pieces, and `table` has the addresses of the arrays that are read. */
export function sumLists(context: usize, task: usize): void {
  const table = word(context, Field.table);
  sumPieces(
    firstItem(context, task),
    firstItem(context, task + 1),
    load<u32>(table),
    load<u32>(table, 4),
    load<u32>(table, 8),
    load<u32>(table, 12),
    load<u32>(table, 16),
    load<u32>(table, 20),
    load<u32>(table, 24),
    load<u32>(table, 28),
    word(context, Field.out),
  );
}
