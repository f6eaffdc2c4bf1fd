// The entries of an HDF5 array that stand for no value.

import { range } from 'd3-array';
import type { Dataset } from 'h5wasm';

/** An array as it was read: `data[line * steps[0] + other * steps[1]]`. */
interface Values {
  data: Float64Array;
  steps: number[];
}

/** netCDF marks its gaps with a value of its own, and may store the rest as scaled whole numbers. */
export function decoderOf({ attrs }: Dataset): ((stored: number) => number) | undefined {
  if (!('_FillValue' in attrs || 'DIMENSION_LIST' in attrs)) return undefined;
  const [fill, missing, scale = 1, offset = 0] = [
    '_FillValue',
    'missing_value',
    'scale_factor',
    'add_offset',
  ].map((name) => (name in attrs ? Number(attrs[name].json_value) : undefined));
  return (stored) => (stored === fill || stored === missing ? Number.NaN : stored * scale + offset);
}

/**
 * The library gives a chunk that was never written one value throughout, most often 0. This makes such chunks missing,
 * and counts their entries. Only those of one value are asked about, since the answer unpacks the chunk again.
 */
export function blankUnwritten(
  { metadata: { shape, chunks } }: Dataset,
  { data, steps }: Values,
  isWritten: (place: number[]) => boolean,
): number {
  if (!shape || !chunks) return 0;
  const [lineRuns, otherRuns] = [0, 1].map((axis) =>
    range(0, shape[axis], chunks[axis]).map((first) =>
      range(first, Math.min(shape[axis], first + chunks[axis])),
    ),
  );
  const placeOf = (line: number, other: number) => line * steps[0] + other * steps[1];
  let blanked = 0;
  for (const lines of lineRuns)
    for (const others of otherRuns) {
      const first = data[placeOf(lines[0], others[0])];
      const isFlat = lines.every((line) => others.every((other) => data[placeOf(line, other)] === first));
      if (!isFlat || isWritten([lines[0], others[0]])) continue;
      for (const line of lines) for (const other of others) data[placeOf(line, other)] = Number.NaN;
      blanked += lines.length * others.length;
    }
  return blanked;
}
