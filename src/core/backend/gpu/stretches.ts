// How a very long list of links is cut up among workgroups, as shaders/lib/gather.wgsl sums it.
import { bisectLeft } from 'd3-array';
import type { SolverGraph } from '../backend';
import type { BindingName } from './pipelines';
import type { Dispatch, Plan, Slot } from './plan';
import { QUAD_BYTES, type Shape } from './shape';

const LEAST_LINKS = 64;
/** A stretch also has this many times the mean node's links, so all the sums take less room than the matrix. */
const MEAN_LISTS = 4;

/** Those of one axis. */
export interface Stretches {
  /** Where they begin in the table of nodes. */
  first: number;
  /** In each but a node's last. */
  links: number;
  /** The node of each, rising. */
  owners: number[];
}

type Gathering = 'gather-pulls' | 'apply-system' | 'sum-degrees';

/** A list is cut if it has more than a stretch for each line of a workgroup. */
function cutLists({ nodes, from, to }: SolverGraph, tile: number, first: number): Stretches {
  const degrees = new Uint32Array(nodes);
  for (const ends of [from, to]) for (const node of ends) degrees[node]++;
  const links = Math.max(LEAST_LINKS, Math.ceil((MEAN_LISTS * 2 * from.length) / nodes));
  const owners: number[] = [];
  degrees.forEach((degree, node) => {
    if (degree > tile * links) for (let link = 0; link < degree; link += links) owners.push(node);
  });
  return { first, links, owners };
}

/** `longest` is the most quads that a window has of a row, and of a column. */
export function planStretches(plan: Plan, graphs: SolverGraph[], longest: number[]) {
  const { THREADS, TILE } = plan.geometry;
  const rows = cutLists(graphs[0], TILE, graphs[0].nodes + graphs[1].nodes);
  const axes = [rows, cutLists(graphs[1], TILE, rows.first + rows.owners.length)];
  const quadsOf = (counts: number[], quads: number[]) => counts[0] * quads[0] + counts[1] * quads[1];
  const counts = axes.map(({ owners }) => owners.length);
  const stretchSums = plan.storage("the hubs' sums", quadsOf(counts, longest) * QUAD_BYTES);

  /** The dispatches of a kernel that gathers `quads` for each node of a window, and none on an axis that it leaves out. */
  function gather<Name extends Gathering>(
    kernel: Name,
    bindings: Record<Exclude<BindingName<Name>, 'stretches' | 'stretchSums'>, Slot>,
    { firsts, bands, quads }: Pick<Shape, 'firsts' | 'bands' | 'quads'>,
    jobs: number,
    extraCost = 0,
  ): Dispatch[] {
    const before = (axis: number, band: number) => bisectLeft(axes[axis].owners, firsts[axis] + band * TILE);
    const count = axes.map((_, axis) => (quads[axis] > 0 ? before(axis, bands[axis]) - before(axis, 0) : 0));
    const first = axes.map(({ first }, axis) => first + before(axis, 0));
    const links = axes.map(({ links }) => links);
    const dispatch = (isEarlier: number, groups: number) => {
      const stretches = plan.uniform('Stretches', { first, count, quads, links, isEarlier });
      const all = { ...bindings, stretches, stretchSums } as Record<BindingName<Name>, Slot>;
      return plan.dispatch(kernel, all, groups, extraCost);
    };
    const sums = quadsOf(count, quads);
    return [...(sums > 0 ? [dispatch(1, sums / THREADS)] : []), dispatch(0, jobs)];
  }
  return { axes, count: counts[0] + counts[1], gather };
}
