// The sketch of a matrix larger than one buffer: a sketch for each band of its long axis.
import { type AxisName, otherAxis } from '../../base/axes';
import { entriesAt, Lazy, rowReader } from '../../math/lazy';
import type { Reals } from '../../math/robust';
import { type Cells, SKETCH_WIDTH, type Sketch } from '../backend';
import { type Band, joinBands } from '../bands';
import { mostBufferBytes } from './plan';
import { type Span, toSpans } from './shape';
import { GpuSketch } from './sketch';
import type { Context } from './workspace';

function cellsOf(cells: Cells, long: AxisName, { first, length }: Span): Cells {
  const { rows, columns } = cells;
  const read = rowReader(cells);
  const [top, left, width] = long === 'rows' ? [first, 0, columns] : [0, first, length];
  const whole = (at: number) => (top + Math.floor(at / width)) * columns + left + (at % width);
  return new Lazy<Reals>(
    { rows, columns, [long]: length },
    {
      Data: Float32Array,
      fill(row, into) {
        const slab = read(top + row, top + row + into.length / width);
        for (let to = 0, from = left; to < into.length; to += width, from += columns)
          into.set(slab.subarray(from, from + width), to);
      },
      pick: (places, into) => into.set(entriesAt(cells, places.map(whole))),
    },
  );
}

export async function loadSketch(context: Context, cells: Cells): Promise<Sketch> {
  const isWide = cells.columns > cells.rows;
  const long = isWide ? 'columns' : 'rows';
  const itemBytes = 4 * Math.max(SKETCH_WIDTH, 4 * Math.ceil(cells[otherAxis(long)] / 4));
  const spans = toSpans(
    cells[long],
    4 * Math.floor(mostBufferBytes(context.device.limits) / itemBytes / 4),
    4,
  );
  if (spans.length === 1) return GpuSketch.load(context, cells, isWide);
  const bands: Band[] = [];
  for (const span of spans)
    bands.push({ ...span, sketch: await GpuSketch.load(context, cellsOf(cells, long, span), isWide) });
  return joinBands(bands, cells, long);
}
