// Lists of entries on the CPU.
import { SUMS } from '../../math/assembly/list-names';
import type { Lists } from '../../math/stored';
import type { HeldLists } from '../backend';
import { addPieces, inputsOf, toPieces } from '../lists';
import { tailTable } from '../tail';
import type { Arena } from './arena';
import { Kernel } from './assembly/fields';
import { Plan, taskCount, Workspace } from './workspace';

export function holdLists(arena: Arena, lists: Lists): HeldLists {
  const [pieces, items] = toPieces(lists);
  const tasks = taskCount(lists.values.length + items, items);
  /** Copies the arrays in. Values are rounded to f32. */
  function load(plan: Plan, arrays: (Int32Array | Float32Array | Float64Array)[]) {
    const addresses = arrays.map(({ length }) => plan.reserve(4 * length));
    const workspace = new Workspace(plan);
    arrays.forEach((array, at) => {
      (array instanceof Int32Array ? arena.views.words : arena.views.singles).set(array, addresses[at] / 4);
    });
    return [workspace, addresses] as const;
  }
  const [held, resident] = load(new Plan(arena, 'f32', tasks), [
    pieces,
    lists.others,
    lists.values,
    tailTable(),
  ]);
  return {
    // A pass has a workspace of its own, since its size follows its width.
    async sum(pass) {
      const plan = new Plan(arena, 'f32', tasks);
      const length = items * SUMS * pass.width;
      const [out, table] = [plan.reserve(4 * length), plan.reserve(4 * 8)];
      const context = plan.context({ items, table, out });
      const [workspace, passing] = load(plan, inputsOf(pass));
      try {
        workspace.words.set([...resident, ...passing], table / 4);
        workspace.run(Kernel.sumLists, context);
        return addPieces(workspace.singlesAt(out, length), lists, pass.width);
      } finally {
        workspace.dispose();
      }
    },
    dispose: () => held.dispose(),
  };
}
