// What a report holds of an analysis, written by reportHtml and read back by the page's script.
import { strFromU8, strToU8 } from 'fflate';
import { type Matrix, noNormalization, type Stability } from '../../core/shared';
import { packBytes, unpackBytes } from '../../io/base64';
import type { Analysis } from '../../io/dataset';
import type { Divisible } from '../../io/describe-structure';
import { findingsOf } from '../../io/findings';
import { rounded } from '../../io/tables/answers';
import { arrange } from '../figure/arrangement';
import { type Outline, type PerAxis, perAxis, positionsOf } from '../figure/axis';
import { binEdges, binMeans, binsAt, type ItemValues, inDrawnOrder } from '../figure/cells';
import { type ColorScale, withLimits } from '../figure/color-scale';
import { inValues, type Shown, scaleOf, valuesOf } from '../figure/values';
import type { ReportOptions } from '../options';
import { type Grid, type PackedMatrix, packMatrix, unpackMatrix } from './packing';

/** Up to this many entries, values are exact. */
const mostExact = 100_000;
/** Up to this many, every entry is kept. Beyond it, neighbours are averaged down to `mostPooled`. */
const mostKept = 2_500_000;
const mostPooled = 1_000_000;

export const payloadId = 'rcbc-data';

export interface Payload {
  dataset: Outline['dataset'];
  /** Packed JSON: on a long axis the trees outweigh all else. */
  result: string;
  /** Packed JSON. */
  findings: string;
  methods: string;
  stability?: Stability | undefined;
  divisible: PerAxis<Divisible | undefined>;
  style: ReportOptions;
  isPooled: boolean;
  layers: Layer[];
}

/** The values in one set of units. */
interface Layer {
  transform?: string;
  scale: ColorScale;
  data: PackedMatrix;
  fitted: PackedMatrix;
  blocks: PackedMatrix;
}

/** The order in which neighbours are averaged. It holds the barely seen too, since the page can draw them. */
const poolingOrder = (outline: Outline, style: ReportOptions) =>
  perAxis((kind) => ({
    order: arrange(outline, kind, style).order,
    leftOut: [],
  }));

function toLayer(shown: Shown, scale: ColorScale, isPooled: boolean, style: ReportOptions): Layer {
  const {
    dataset: { matrix },
    result,
    transform,
  } = shown;
  const bins = pooledShape(matrix);
  const edges = perAxis((kind) => binEdges({ start: 0, end: matrix[`${kind}s`] }, bins[kind]));
  const pool = (values: Matrix) =>
    isPooled ? binMeans(inDrawnOrder({ matrix: values }, poolingOrder(shown, style)), edges, scale) : values;
  const pack = (values: Matrix) => packMatrix(values, gridFor(values, scale));
  return {
    transform,
    scale,
    data: pack(pool(matrix)),
    fitted: pack(pool(result.fitted)),
    blocks: pack(result.blocks),
  };
}

// JSON has no Infinity, which τ and the height of a root can be.
const packJson = (value: object): string =>
  packBytes(strToU8(JSON.stringify(value, (_, each) => (each === Infinity ? 'Infinity' : each))));

export const unpackJson = <Value>(text: string): Value =>
  JSON.parse(strFromU8(unpackBytes(text)), (_, value) => (value === 'Infinity' ? Infinity : value));

/** The layer of `values` comes first, and `colorRange` is in its units. */
export function toPayload(
  analysis: Analysis,
  options: ReportOptions = {},
  warnings = analysis.result.warnings,
): Omit<Payload, 'methods' | 'stability' | 'divisible'> {
  const { values, colorRange, title, ...style } = options;
  const { matrix, ...dataset } = analysis.dataset;
  const { fitted, blocks, weights, ...result } = analysis.result;
  const isPooled = matrix.data.length > mostKept;
  const choices = valuesOf(analysis).sort((a, b) => +(b === values) - +(a === values));
  // Only a page with the exact values applies the normalisation, to explain a cut. The others need just its name.
  const normalization =
    matrix.data.length <= mostExact
      ? result.normalization
      : result.normalization && {
          ...noNormalization(),
          transform: result.normalization.transform,
          kind: result.normalization.kind,
        };
  const { confidence, markers, outliers, flat } = findingsOf(analysis);
  const findings = {
    confidence: { rows: confidence.rows.map(rounded), columns: confidence.columns.map(rounded) },
    markers,
    outliers,
    flat,
  };
  return {
    dataset,
    result: packJson({ ...result, normalization, warnings }),
    findings: packJson(findings),
    style,
    isPooled,
    layers: choices.map((choice, at) => {
      const shown = inValues(analysis, choice);
      return toLayer(
        shown,
        withLimits(scaleOf(shown, matrix), at === 0 ? colorRange : undefined),
        isPooled,
        style,
      );
    }),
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

/** A subject for each layer. */
export function fromPayload(payload: Payload) {
  const { dataset, isPooled } = payload;
  const outline = unpackJson<Outline['result']>(payload.result);
  const cellsOf = (packed: PackedMatrix): ItemValues => {
    const matrix = unpackMatrix(packed);
    if (!isPooled) return { matrix };
    const axes = poolingOrder({ dataset, result: outline }, payload.style);
    const index = perAxis((kind) => {
      const items = axes[kind].order.length;
      const bins = binsAt(
        binEdges({ start: 0, end: items }, matrix[`${kind}s`]),
        items,
        (position) => position,
      );
      return positionsOf(axes[kind]).map((position) => bins[position]);
    });
    return { matrix, index };
  };
  return payload.layers.map(({ transform, scale, data, fitted, blocks }) => ({
    dataset,
    result: {
      ...outline,
      ...(transform && { normalization: noNormalization() }),
      blocks: unpackMatrix(blocks),
    },
    transform,
    scale,
    isPooled,
    data: cellsOf(data),
    fitted: cellsOf(fitted),
  }));
}
