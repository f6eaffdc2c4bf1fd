// What a report holds of an analysis, written by reportHtml and read back by the page's script.
import { strFromU8, strToU8 } from 'fflate';
import type { Matrix } from '../../core/shared';
import type { Analysis } from '../../io/dataset';
import { type Outline, type PerAxis, perAxis } from '../figure/axis';
import { binEdges, binMeans, binsAt, type Cells } from '../figure/cells';
import type { ColorScale } from '../figure/color-scale';
import { inDrawnOrder } from '../figure/figure';
import { type Grid, type PackedMatrix, packBytes, packMatrix, unpackBytes, unpackMatrix } from './packing';

/** Up to this many cells, values are exact. */
const mostExact = 100_000;
/** Up to this many, every cell is kept. Beyond it, neighbours are averaged down to `mostPooled`. */
const mostKept = 2_500_000;
const mostPooled = 1_000_000;

export const payloadId = 'rcbc-data';

export interface Payload {
  dataset: Outline['dataset'];
  /** Packed JSON: on a long axis the trees outweigh all else. */
  result: string;
  scale: ColorScale;
  isPooled: boolean;
  data: PackedMatrix;
  fitted: PackedMatrix;
  blocks: PackedMatrix;
}

export function toPayload(
  { dataset: { matrix, ...dataset }, result: { fitted, blocks, ...result } }: Analysis,
  scale: ColorScale,
): Payload {
  const isPooled = matrix.data.length > mostKept;
  const bins = pooledShape(matrix);
  const edges = perAxis((kind) => binEdges({ start: 0, end: matrix[`${kind}s`] }, bins[kind]));
  const pool = (values: Matrix) => (isPooled ? binMeans(inDrawnOrder(values, result), edges, scale) : values);
  const pack = (values: Matrix) => packMatrix(values, gridFor(values, scale));
  // JSON has no Infinity, which τ and the height of a root can be.
  const finite = (_: string, value: unknown) => (value === Infinity ? 'Infinity' : value);
  return {
    dataset,
    result: packBytes(strToU8(JSON.stringify(result, finite))),
    scale,
    isPooled,
    data: pack(pool(matrix)),
    fitted: pack(pool(fitted)),
    blocks: pack(blocks),
  };
}

function gridFor({ data }: Matrix, { low, high }: ColorScale): Grid {
  if (data.length <= mostExact) return { origin: 0, step: 0 };
  const step = 10 ** (Math.floor(Math.log10(high - low)) - 3);
  return { origin: Math.round((low + high) / 2 / step), step };
}

/** The longer axis gives way first. */
function pooledShape({ rows, columns }: Matrix): PerAxis<number> {
  const longest = Math.floor(Math.max(Math.sqrt(mostPooled), mostPooled / Math.min(rows, columns)));
  return { row: Math.min(rows, longest), column: Math.min(columns, longest) };
}

export function fromPayload(payload: Payload) {
  const { dataset, isPooled } = payload;
  const outline: Outline['result'] = JSON.parse(strFromU8(unpackBytes(payload.result)), (_, value) =>
    value === 'Infinity' ? Infinity : value,
  );
  const cellsOf = (packed: PackedMatrix): Cells => {
    const matrix = unpackMatrix(packed);
    if (!isPooled) return inDrawnOrder(matrix, outline);
    const index = perAxis((kind) => {
      const items = outline[`${kind}Order`].length;
      return binsAt(binEdges({ start: 0, end: items }, matrix[`${kind}s`]), items, (position) => position);
    });
    return { matrix, index };
  };
  return {
    dataset,
    result: { ...outline, blocks: unpackMatrix(payload.blocks) },
    scale: payload.scale,
    isPooled,
    data: cellsOf(payload.data),
    fitted: cellsOf(payload.fitted),
  };
}
