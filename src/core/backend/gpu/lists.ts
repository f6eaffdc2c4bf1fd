// Lists of entries on the GPU, in bands of pieces that each have their own buffers and dispatch.
import { PLANES, SUMS } from '../../math/assembly/list-names';
import type { Lists } from '../../math/stored';
import { type HeldLists, MOST_LIST_WIDTH } from '../backend';
import { addPieces, inputsOf, PIECE_ENTRIES, toPieces } from '../lists';
import { tailTable } from '../tail';
import { Plan } from './plan';
import { toSpans } from './shape';
import { type Context, SUBMIT_COST, Workspace } from './workspace';

const ROW_BYTES = 4 * MOST_LIST_WIDTH;
/** At the greatest width a thread then turns its loops 36,000 times. llvmpipe ends them after 65,535. */
const PIECES_PER_THREAD = 16;

export async function holdLists(context: Context, lists: Lists, others: number): Promise<HeldLists> {
  const { THREADS, MOST_GROUPS } = context.geometry;
  const plan = new Plan(context);
  const [pieces, count] = toPieces(lists);
  const items = lists.starts.length - 1;
  const most = Math.floor(
    Math.min(
      count,
      PIECES_PER_THREAD * THREADS * MOST_GROUPS,
      plan.mostBytes / (SUMS * ROW_BYTES),
      SUBMIT_COST / (PIECE_ENTRIES * PLANES * ROW_BYTES),
    ),
  );
  const inputs = {
    settings: plan.uniform('ListSettings'),
    levels: plan.storage('the levels', 4 * items),
    shares: plan.storage('the shares', ROW_BYTES * items),
    across: plan.storage('the factors', PLANES * ROW_BYTES * others),
  };
  const tail = plan.storage('a table', tailTable().byteLength);
  const sums = plan.readable(plan.storage('the sums', SUMS * ROW_BYTES * most));
  const bands = toSpans(count, most, 1).map(({ first, length }) => {
    const own = pieces.subarray(2 * first, 2 * (first + length + 1));
    const [start, end] = [own[1], own[2 * length + 1]];
    const buffers = {
      pieces: plan.storage('the lists', own.byteLength),
      others: plan.storage('the lists', 4 * (end - start)),
      values: plan.storage('the entries', 4 * (end - start)),
    };
    const jobs = (length * MOST_LIST_WIDTH) / 4 / THREADS;
    return {
      first,
      length,
      dispatch: plan.dispatch('sum-pieces', { ...inputs, ...buffers, tail, sums }, jobs),
      upload(opened: Workspace) {
        opened.write(buffers.pieces, own);
        opened.write(buffers.others, lists.others.subarray(start, end));
        opened.write(buffers.values, new Float32Array(lists.values.subarray(start, end)));
      },
    };
  });
  const workspace = await Workspace.open(context, plan, (opened) => {
    opened.write(tail, tailTable());
    for (const band of bands) band.upload(opened);
  });
  return {
    async sum(pass) {
      const slots = Object.values(inputs);
      for (const [at, array] of inputsOf(pass).entries()) workspace.write(slots[at], array);
      const pitch = SUMS * pass.width;
      const all = new Float32Array(count * pitch);
      for (const { first, length, dispatch } of bands)
        await workspace.read(sums, [dispatch], all.subarray(first * pitch, (first + length) * pitch));
      return addPieces(all, lists, pass.width);
    },
    dispose: () => workspace.dispose(),
  };
}
