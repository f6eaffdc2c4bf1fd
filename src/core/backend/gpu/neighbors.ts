// The neighbour search on the GPU, a slab of distances at a time.
import { clamp } from '../../math/robust';
import type { NeighborSearch } from '../backend';
import { Plan } from './plan';
import { Shape } from './shape';
import { type Context, SUBMIT_COST, Workspace } from './workspace';

const MOST_SLAB_BYTES = 2 ** 26;
/** The distances that one thread of a team looks through. */
const DISTANCES_PER_THREAD = 32;

export async function nearest(
  context: Context,
  { points: cells, count, cap, ...wanted }: NeighborSearch,
): Promise<Int32Array> {
  const { LANES, THREADS, TILE } = context.geometry;
  const plan = new Plan(context);
  const shape = new Shape(plan, cells);
  const groupSize = Math.min(wanted.groupSize, cells.rows);
  const bandsInGroup = Math.ceil(groupSize / TILE);
  const allBands =
    Math.floor(cells.rows / groupSize) * bandsInGroup + Math.ceil((cells.rows % groupSize) / TILE);
  const bandBytes = TILE * bandsInGroup * TILE * 4;
  // Comparing a coordinate takes about as long as moving a byte, and each neighbour is a pass over the slab.
  const [measuring, choosing] = [(bandBytes * cells.columns) / 4, bandBytes * count];
  const room = Math.min(
    SUBMIT_COST / (measuring + choosing),
    Math.min(MOST_SLAB_BYTES, plan.mostBytes) / bandBytes,
  );
  const slabBands = clamp(Math.floor(room), 1, allBands);
  const team = clamp(2 ** Math.ceil(Math.log2(groupSize / DISTANCES_PER_THREAD)), LANES, THREADS);

  const resultBytes = cells.rows * count * 4;
  const buffers = {
    shape: shape.uniform,
    search: plan.uniform('Search'),
    points: plan.storage('the points', shape.bytes),
    distances: plan.storage('a slab of distances', slabBands * bandBytes),
    neighbors: plan.readable(plan.storage('the neighbours', resultBytes)),
  };
  const searchSlab = [
    plan.dispatch('measure-distances', buffers, slabBands * bandsInGroup, slabBands * measuring),
    plan.dispatch('choose-nearest', buffers, (slabBands * TILE * team) / THREADS, slabBands * choosing),
  ];
  const workspace = await Workspace.open(context, plan, (opened) =>
    opened.writeCells(buffers.points, shape, cells),
  );
  try {
    for (let firstBand = 0; firstBand < allBands; firstBand += slabBands) {
      const bands = Math.min(slabBands, allBands - firstBand);
      workspace.set(buffers.search, { groupSize, count, cap, team, firstBand, bands });
      await workspace.run(searchSlab);
    }
    return await workspace.read(buffers.neighbors, [], new Int32Array(cells.rows * count));
  } finally {
    workspace.dispose();
  }
}
