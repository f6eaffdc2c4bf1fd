// The pilot's products on the CPU.
import { type Cells, type Pause, SKETCH_WIDTH, type Sketch } from '../backend';
import { Field, Kernel } from './assembly/fields';
import { Grid } from './grid';
import { Workspace } from './workspace';

const FACTOR_PITCH = SKETCH_WIDTH * 4;

export async function loadSketch(cells: Cells, threads: number, pause: Pause): Promise<Sketch> {
  const grid = new Grid(cells, 'f32');
  const { plan, rows, columns, pitch } = grid;
  const longLength = Math.max(cells.rows, cells.columns) * SKETCH_WIDTH;
  const shortLength = Math.min(cells.rows, cells.columns) * SKETCH_WIDTH;
  const data = plan.reserve(grid.bytes);
  const clipped = plan.reserve(grid.bytes);
  const long = plan.reserve(rows * FACTOR_PITCH);
  const short = plan.reserve(columns * FACTOR_PITCH);
  const shortTransposed = plan.reserve(SKETCH_WIDTH * pitch);
  const partials = plan.reserve(plan.tasks * columns * FACTOR_PITCH);
  const clipping = plan.context({
    rows,
    pitch,
    data,
    left: long,
    leftRowStep: FACTOR_PITCH,
    leftInnerStep: 4,
    right: shortTransposed,
    out: clipped,
  });
  const product = { pitch: FACTOR_PITCH, left: clipped };
  const toLong = plan.context({
    ...product,
    rows,
    inner: columns,
    leftRowStep: pitch,
    leftInnerStep: 4,
    right: short,
    out: long,
  });
  const toShort = plan.context({
    ...product,
    rows: columns,
    inner: rows,
    leftRowStep: 4,
    leftInnerStep: pitch,
    right: long,
    out: partials,
    splitInner: 1,
  });
  const workspace = await Workspace.open(plan, threads);
  grid.upload(workspace, data);

  return {
    async clip(left, right, rank, tau) {
      await pause();
      const [longFactor, shortFactor] = grid.transposed ? [right, left] : [left, right];
      workspace.realsAt(long, longLength).set(longFactor);
      const turned = workspace.realsAt(shortTransposed, SKETCH_WIDTH * columns);
      for (let at = 0; at < shortLength; at++) {
        turned[(at % SKETCH_WIDTH) * columns + Math.floor(at / SKETCH_WIDTH)] = shortFactor[at];
      }
      workspace.set(clipping, Field.inner, rank);
      workspace.set(clipping, Field.tau, tau);
      workspace.run(Kernel.clip, clipping);
    },

    async multiply(factor, transposed) {
      await pause();
      if (transposed === grid.transposed) {
        workspace.realsAt(short, shortLength).set(factor);
        workspace.run(Kernel.multiply, toLong);
        return new Float32Array(workspace.realsAt(long, longLength));
      }
      workspace.realsAt(long, longLength).set(factor);
      workspace.run(Kernel.multiply, toShort);
      const sums = new Float32Array(shortLength);
      for (let task = 0; task < plan.tasks; task++) {
        const partial = workspace.realsAt(partials + task * columns * FACTOR_PITCH, shortLength);
        for (let at = 0; at < shortLength; at++) sums[at] += partial[at];
      }
      return sums;
    },

    dispose: () => workspace.dispose(),
  };
}
