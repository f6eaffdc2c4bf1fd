import { SKETCH_WIDTH, type Sketch } from './backend';

/** What `project` makes of a factor, brought to the host whole. The sketch's long axis has `items` items. */
export async function longFactor(sketch: Sketch, factor: Float32Array, items: number): Promise<Float32Array> {
  const data = new Float32Array(items * SKETCH_WIDTH);
  await sketch.project(factor);
  await sketch.leading({ data, width: SKETCH_WIDTH });
  return data;
}
