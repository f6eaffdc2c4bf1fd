// The pilot's products on the GPU. The matrix stays there, and only factors travel.
import { type Cells, SKETCH_WIDTH, type Sketch } from '../backend';
import { Plan } from './plan';
import { Shape } from './shape';
import { type Context, Workspace } from './workspace';

export async function loadSketch(context: Context, cells: Cells): Promise<Sketch> {
  const { MOST_GROUPS, TILE } = context.geometry;
  const plan = new Plan(context);
  const shape = new Shape(plan, cells);
  const data = plan.storage('the matrix', shape.bytes);
  const clipped = plan.storage('the clipped matrix', shape.bytes);
  const factors = shape.nodes.map((nodes) => plan.storage("the pilot's factor", nodes * SKETCH_WIDTH * 4));
  const [left, right] = factors;
  const clip = plan.uniform('Clip');
  const common = { shape: shape.uniform, data, clipped };
  // A GPU does about four multiplications in the time that it moves a byte.
  const arithmetic = (cells.rows * cells.columns * SKETCH_WIDTH) / 4;
  const clipCells = plan.dispatch('clip-cells', { ...common, clip, left, right }, shape.tiles, arithmetic);

  const products = factors.map(({ bytes }, axis) => {
    const tiles = (shape.bands[axis] * SKETCH_WIDTH) / TILE;
    const most = Math.min(MOST_GROUPS / tiles, shape.bands[1 - axis], plan.mostBytes / bytes);
    const count = Math.max(1, Math.floor(most));
    const parts = plan.readable(plan.storage("the pilot's product", count * bytes));
    const product = plan.uniform('Product', { axis, parts: count });
    const bindings = { ...common, product, parts, factor: factors[1 - axis] };
    const dispatches = [plan.dispatch('multiply', bindings, tiles * count, arithmetic)];
    if (count > 1) dispatches.push(plan.dispatch('add-parts', bindings, tiles));
    return { ...bindings, dispatches, bytes };
  });
  const workspace = await Workspace.open(context, plan, (opened) => opened.write(data, shape.pack(cells)));

  return {
    async clip(leftFactor, rightFactor, rank, tau) {
      workspace.write(left, leftFactor);
      workspace.write(right, rightFactor);
      workspace.set(clip, { rank, tau });
      await workspace.run([clipCells]);
    },

    async multiply(values, transposed) {
      const { factor, parts, dispatches, bytes } = products[Number(transposed)];
      workspace.write(factor, values);
      return new Float32Array(await workspace.read(parts, dispatches, bytes));
    },

    dispose: () => workspace.dispose(),
  };
}
