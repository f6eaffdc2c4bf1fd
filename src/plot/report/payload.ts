// What a report holds of an analysis, written by reportHtml and read back by the page's script.
import { strFromU8, strToU8 } from 'fflate';
import { type CutOptions, type Matrix, noNormalization, type Stability, sizeOf } from '../../core/shared';
import { packBytes, unpackBytes } from '../../io/base64';
import type { Analysis, Layering } from '../../io/dataset';
import { describeMethods } from '../../io/describe-methods';
import { type Divisible, divisibleOf } from '../../io/describe-structure';
import { findingsOf } from '../../io/findings';
import type { SavedResult } from '../../io/saved/format';
import { isMoved, movingMembers, placeOf, unmoved } from '../../io/saved/origin';
import { rounded } from '../../io/tables/answers';
import { arrange } from '../figure/arrangement';
import { type Outline, type PerAxis, perAxis, positionsOf } from '../figure/axis';
import { binEdges, binMeans, binsAt, type ItemValues, inDrawnOrder } from '../figure/cells';
import { type ColorScale, colorScale, withLimits } from '../figure/color-scale';
import { tileValues } from '../figure/gallery';
import { hasProfiles, type Profiles, profilesOf } from '../figure/profiles';
import { entriesIn, inValues, type Shown, scaleOf, valuesOf } from '../figure/values';
import type { ReportOptions } from '../options';
import { type Grid, type PackedMatrix, packMatrix, unpackMatrix } from './packing';

/** Up to this many entries, values are exact. */
const mostExact = 100_000;
/** Up to this many, every entry is kept. Beyond it, neighbours are averaged down to `mostPooled`. */
const mostKept = 2_500_000;
const mostPooled = 1_000_000;

export const payloadId = 'rcbc-data';

export interface Payload extends Told {
  dataset: Outline['dataset'];
  divisible: PerAxis<Divisible | undefined>;
  style: ReportOptions;
  isPooled: boolean;
  /** Whether `result` is itself a cut or a later solve, whose fit is not at hand. */
  isMoved: boolean;
  layers: Layer[];
  /** Packed JSON, and for pooled data the gallery's values. */
  layering?: { found: string; tiles: PackedMatrix[] | undefined } | undefined;
  /** The cut or the later solve that the report opens on. Its `result` has only the members that differ. */
  opening?: Told & { at: CutOptions; groups?: PerAxis<number> | undefined; layers: Outcome[] };
}

/** What is said of one set of clusters. */
interface Told {
  /** Packed JSON: on a long axis the trees outweigh all else. */
  result: string;
  /** Packed JSON. */
  findings: string;
  methods: string;
  stability?: Stability | undefined;
}

interface Outcome {
  fitted?: PackedMatrix | undefined;
  blocks: PackedMatrix;
}

/** The values in one set of units. */
interface Layer extends Outcome {
  transform?: string;
  scale: ColorScale;
  data: PackedMatrix;
  fitted: PackedMatrix;
  profiles?: Profiles | undefined;
}

const isPooled = ({ dataset }: Analysis): boolean => sizeOf(dataset.matrix) > mostKept;

/** The order in which neighbours are averaged. It holds the barely seen too, since the page can draw them. */
const poolingOrder = (outline: Outline, style: ReportOptions) =>
  perAxis((kind) => ({
    order: arrange(outline, kind, style).order,
    leftOut: [],
  }));

const packOn = (scale: ColorScale, values: Matrix) => packMatrix(values, gridFor(values, scale));

function toLayer(shown: Shown, scale: ColorScale, style: ReportOptions): Layer {
  const {
    dataset: { matrix },
    result,
    transform,
  } = shown;
  const bins = pooledShape(matrix);
  const edges = perAxis((kind) => binEdges({ start: 0, end: matrix[`${kind}s`] }, bins[kind]));
  const pool = (values: Matrix) =>
    isPooled(shown)
      ? binMeans(inDrawnOrder({ matrix: values }, poolingOrder(shown, style)), edges, scale)
      : values;
  return {
    transform,
    scale,
    data: packOn(scale, pool(matrix)),
    fitted: packOn(scale, pool(result.fitted)),
    blocks: packOn(scale, result.blocks),
    profiles: isPooled(shown) && hasProfiles(result) ? profilesOf(shown, matrix, style) : undefined,
  };
}

// JSON has no Infinity, which τ and the height of a root can be.
const packJson = (value: object): string =>
  packBytes(strToU8(JSON.stringify(value, (_, each) => (each === Infinity ? 'Infinity' : each))));

export const unpackJson = <Value>(text: string): Value =>
  JSON.parse(strFromU8(unpackBytes(text)), (_, value) => (value === 'Infinity' ? Infinity : value));

function tell(reported: SavedResult, members: Partial<Analysis['result']>): Told {
  const { fitted, blocks, weights, ...result } = members;
  const { confidence, markers, outliers, flat, entries } = findingsOf(reported);
  const findings = {
    confidence: { rows: confidence.rows.map(rounded), columns: confidence.columns.map(rounded) },
    markers,
    outliers,
    flat,
    entries,
  };
  // A result that an earlier release returned lacks these two.
  const { normalization = noNormalization(), barelySeen = { rows: [], columns: [] } } = reported.result;
  return {
    result: packJson(result),
    findings: packJson(findings),
    methods: describeMethods({ ...reported, result: { ...reported.result, normalization, barelySeen } }),
    stability: reported.stability && { ...reported.stability, consensus: undefined },
  };
}

function packLayering(analysis: Analysis): Payload['layering'] {
  if (!analysis.layering) return undefined;
  const { layers, samples, warnings } = analysis.layering;
  const tiles = isPooled(analysis)
    ? tileValues(analysis.layering, entriesIn(analysis, 'normalized').matrix)
    : undefined;
  return {
    found: packJson({ layers, samples, warnings }),
    tiles: tiles?.map((tile) => packMatrix(tile, gridAbout(colorScale(tile.data)))),
  };
}

/** The layer of `values` comes first, and `colorRange` is in its units. */
export function toPayload(
  shown: SavedResult,
  options: ReportOptions,
  warningsOf: (saved: SavedResult) => string[],
): Payload {
  const { values, colorRange, ...style } = options;
  // A page that cannot cut has no way from one to the other.
  const own = isPooled(shown) ? shown : unmoved(shown);
  const { matrix, ...dataset } = own.dataset;
  const { result } = own;
  const choices = valuesOf(own).sort((a, b) => +(b === values) - +(a === values));
  // Only a page with the exact values applies the normalisation, to explain a cut. The others need just its name.
  const normalization =
    sizeOf(matrix) <= mostExact
      ? result.normalization
      : result.normalization && {
          ...noNormalization(),
          transform: result.normalization.transform,
          kind: result.normalization.kind,
        };
  const layers = choices.map((choice, at) => {
    const inUnits = inValues(own, choice);
    return toLayer(inUnits, withLimits(scaleOf(inUnits, matrix), at === 0 ? colorRange : undefined), style);
  });
  const isSolved = shown.settings.solvedAt !== undefined;
  const outcomeIn = ({ scale }: Layer, at: number): Outcome => {
    const { fitted, blocks } = inValues(shown, choices[at]).result;
    return { fitted: isSolved ? packOn(scale, fitted) : undefined, blocks: packOn(scale, blocks) };
  };
  return {
    ...tell(own, { ...result, normalization, warnings: warningsOf(own) }),
    dataset,
    divisible: perAxis((kind) => divisibleOf(own, kind)),
    style,
    isPooled: isPooled(own),
    isMoved: isMoved(own),
    layers,
    layering: packLayering(own),
    ...(own !== shown && {
      opening: {
        ...tell(shown, { ...movingMembers(shown.result, isSolved), warnings: warningsOf(shown) }),
        at: placeOf(shown, false),
        groups: shown.settings.groups,
        layers: layers.map(outcomeIn),
      },
    }),
  };
}

const gridFor = ({ data }: Matrix, scale: ColorScale): Grid =>
  data.length <= mostExact ? { origin: 0, step: 0 } : gridAbout(scale);

function gridAbout({ low, high }: ColorScale): Grid {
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
  const layering = payload.layering && unpackJson<Layering>(payload.layering.found);
  return payload.layers.map(({ transform, scale, data, fitted, blocks, profiles }) => ({
    dataset,
    layering,
    result: {
      ...outline,
      ...(transform && { normalization: noNormalization() }),
      blocks: unpackMatrix(blocks),
    },
    transform,
    scale,
    isPooled,
    profiles,
    data: cellsOf(data),
    fitted: cellsOf(fitted),
  }));
}
