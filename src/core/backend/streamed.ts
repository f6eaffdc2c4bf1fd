// The sketch of a sparse matrix whose entries in full would far outgrow its list. The backend holds one band at a time. So what
// changes X or Y is only noted, and is done to each band as it passes through for a result.

import type { AxisName } from '../base/axes';
import { listingOf, sizeOf } from '../math/lazy';
import { indices } from '../math/random';
import { type Backend, type Cells, SKETCH_WIDTH, type Sketch } from './backend';
import { type Band, joinBands } from './bands';
import { longFactor } from './long-factor';
import { shrinkOnHost } from './peaks';

/** A backend holds a sparse matrix whole up to this many entries, or this many for each that is listed. */
const MOST_HELD = { inAll: 2 ** 25, perListed: 16 };
/** X and Y of more than this would leave no room in the CPU's memory. */
const MOST_ON_CPU = 3 * 2 ** 27;
/** A band has room for the bins of the whole matrix. */
const BAND_ENTRIES = 2 ** 23;

type Step = (sketch: Sketch) => Promise<void>;

function columnSquares(factor: Float32Array, weights?: Float64Array): Float64Array {
  const sums = new Float64Array(SKETCH_WIDTH);
  for (let item = 0, at = 0; at < factor.length; item++)
    for (let k = 0; k < SKETCH_WIDTH; k++) sums[k] += (weights?.[item] ?? 1) * factor[at++] ** 2;
  return sums;
}

/** A backend takes a band's own longer axis for the long one, which may be the matrix's short one. */
function productsOf(cells: Cells, long: AxisName) {
  const along = (sketch: Sketch, factor: Float32Array) =>
    longFactor(sketch, factor, Math.max(cells.rows, cells.columns));
  const back = (sketch: Sketch, factor: Float32Array) => sketch.multiplyBack(factor);
  const isAlike = cells.columns > cells.rows === (long === 'columns');
  return isAlike ? { toLong: along, toShort: back } : { toLong: back, toShort: along };
}

function passingBand(backend: Backend, cells: Cells, long: AxisName): Sketch {
  const { toLong, toShort } = productsOf(cells, long);
  const toX: Step[] = [];
  let toY: Step[] = [];
  /** What `project` has just made. */
  let projected: Float32Array = new Float32Array(0);
  const note = async (step: Step, begins = false) => {
    toY = begins ? [step] : [...toY, step];
  };
  async function loaded<Result>(read: (sketch: Sketch) => Promise<Result>): Promise<Result> {
    const sketch = await backend.sketch(cells);
    try {
      for (const step of [...toX, ...toY]) await step(sketch);
      return await read(sketch);
    } finally {
      sketch.dispose();
    }
  }
  return {
    async map(formula, units, replaces) {
      toY = [];
      (replaces ? toX : toY).push((sketch) => sketch.map(formula, units, replaces));
    },
    fillProduct: (factors, rank, adds) => note((sketch) => sketch.fillProduct(factors, rank, adds), !adds),
    fillBlocks: (...given) => note((sketch) => sketch.fillBlocks(...given), true),
    pull: (influence) => note((sketch) => sketch.pull(influence)),
    pullByTable: (...given) => note((sketch) => sketch.pullByTable(...given)),
    sumMargin: (margin) => loaded((sketch) => sketch.sumMargin(margin)),
    tally: (tallying) => loaded((sketch) => sketch.tally(tallying)),
    bin(binning) {
      toY = [];
      return loaded((sketch) => sketch.bin(binning));
    },
    async project(factor, weights) {
      projected = await loaded((sketch) => toLong(sketch, factor));
      return [columnSquares(projected), columnSquares(projected, weights)];
    },
    async leading({ data, width }) {
      for (let to = 0, from = 0; to < data.length; to += width, from += SKETCH_WIDTH)
        data.set(projected.subarray(from, from + width), to);
    },
    shrink: async (shrinkage) => shrinkOnHost(projected, shrinkage),
    multiplyTwice: (factor) => loaded(async (sketch) => toShort(sketch, await toLong(sketch, factor))),
    multiplyBack: (factor = projected) => loaded((sketch) => toShort(sketch, factor)),
    dispose() {},
  };
}

/** The cells must rest on a list. */
export function streamedSketch(backend: Backend, cells: Cells, bandEntries = BAND_ENTRIES): Sketch {
  const long = cells.columns > cells.rows ? 'columns' : 'rows';
  const count = Math.min(cells[long], Math.ceil(sizeOf(cells) / bandEntries));
  const items = indices(cells[long]);
  const bands = Array.from({ length: count }, (_, band): Band => {
    const [first, end] = [band, band + 1].map((each) => Math.floor((each * items.length) / count));
    const own = listingOf(cells)?.part({ [long]: items.subarray(first, end) }) as Cells;
    return { first, length: end - first, sketch: passingBand(backend, own, long) };
  });
  const joined = joinBands(bands, cells, long);
  // A caller may change its arrays before what was noted is done.
  const copying =
    <Given extends unknown[]>(change: (...given: Given) => Promise<void>) =>
    (...given: Given) =>
      change(...structuredClone(given));
  return {
    ...joined,
    map: copying(joined.map),
    fillProduct: copying(joined.fillProduct),
    fillBlocks: copying(joined.fillBlocks),
    pull: copying(joined.pull),
    pullByTable: copying(joined.pullByTable),
  };
}

/** The backend's own sketch, unless memory would then not follow the listed entries. */
export async function sketchOf(backend: Backend, cells: Cells): Promise<Sketch> {
  const listed = listingOf(cells)?.entries;
  const room = backend.name === 'cpu' ? MOST_ON_CPU : Number.POSITIVE_INFINITY;
  const isHeld =
    listed === undefined ||
    sizeOf(cells) <= Math.min(room, Math.max(MOST_HELD.inAll, MOST_HELD.perListed * listed));
  return isHeld ? backend.sketch(cells) : streamedSketch(backend, cells);
}
