import { range, rollups } from 'd3-array';
import {
  interpolateGreens,
  interpolateGreys,
  interpolateOranges,
  interpolatePurples,
  interpolateSinebow,
} from 'd3-scale-chromatic';
import type { Annotation } from '../../io/dataset';
import { clusterNumber } from '../format';
import { compareValues } from './arrangement';
import {
  type ColorScale,
  colorScale,
  levels,
  missingLevel,
  ramp,
  shareOn,
  spanningScale,
} from './color-scale';
import { type Ramp, toColor, toRamp } from './colors';

/** An annotation as a strip of colours. */
export interface Track {
  name: string;
  /** An index into `palette` for each item. */
  codes: Uint8Array;
  palette: string[];
  /** What the colours mean: a name for each of the first few, or a scale over all of them. */
  key: string[] | ColorScale;
  hasGaps: boolean;
  /** Whether it stands in for the numbered bands. */
  isOfClusters?: boolean;
}

// Okabe and Ito's colours, then Paul Tol's: both sets stay apart under colour blindness.
const categoryColors = [
  ...['#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#0072b2', '#f0e442'],
  ...['#332288', '#999933', '#882255', '#44aa99', '#ddcc77'],
];
const litColor = '#e8590c';
const otherColor = '#d9d9d9';
const numberRamps = [interpolatePurples, interpolateGreens, interpolateOranges];
const mostNumericCategories = 6;
export const mostTracks = 8;

type Value = Annotation['values'][number];
type Category = NonNullable<Value>;

/** Whether these names are a few classes, such as diagnoses, and not identifiers. */
export function areClasses(names: readonly string[]): boolean {
  const distinct = new Set<string>();
  for (const name of names) if (distinct.add(name).size > categoryColors.length) return false;
  return distinct.size > 1 && distinct.size <= names.length / 2;
}

/** Whether these are numbers, and too varied to be classes. */
export const isMeasurement = (known: Value[], distinct: number): boolean =>
  (distinct > mostNumericCategories || distinct === Math.max(3, known.length)) &&
  known.every((value) => typeof value === 'number');

/** Keys are a category, `annotation:category`, or the name of an annotation of numbers, which takes a colour map. */
export type AnnotationColors = Readonly<Record<string, string>>;

/**
 * Makes the tracks of one figure. A category has one colour throughout, and no two tracks start alike. Annotations that
 * the user chose are all drawn.
 */
export function trackMaker(
  chosen: AnnotationColors = {},
): (annotations: Annotation[], areChosen?: boolean) => Track[] {
  const choices = new Map(Object.entries(chosen));
  const colors = new Map<string, string>();
  const ramps = new Map<string, Ramp>();
  let colorsUsed = 0;

  function colorsOf(name: string, shown: Category[]): string[] {
    // A 1 among stages has nothing to do with a 1 among batches.
    const keys = shown.map((value) => (Number.isNaN(Number(value)) ? String(value) : `${name}:${value}`));
    const own = shown.map((value) => toColor(choices.get(`${name}:${value}`) ?? choices.get(String(value))));
    keys.forEach((key, code) => {
      if (!own.includes(colors.get(key))) own[code] ??= colors.get(key);
    });
    return keys.map((key, code) => {
      while (!own[code]) {
        const next = categoryColors[colorsUsed++ % categoryColors.length];
        if (!own.includes(next)) own[code] = next;
      }
      if (!colors.has(key)) colors.set(key, own[code]);
      return own[code];
    });
  }

  function rampOf(name: string): Ramp {
    const choice = choices.get(name);
    const next = numberRamps[ramps.size % numberRamps.length];
    const made =
      ramps.get(name) ?? toRamp(choice) ?? toRamp(['#f4f4f4', choice]) ?? ((at) => next(0.1 + 0.85 * at));
    ramps.set(name, made);
    return made;
  }

  return (annotations, areChosen = false) => {
    const tracks: Track[] = [];
    const most = areChosen ? Infinity : mostTracks;
    for (const { name, values } of annotations) {
      if (tracks.length === most) break;
      const known = values.filter((value) => value !== null);
      const counts = rollups(
        known,
        (group) => group.length,
        (value) => value,
      );
      const hasGaps = known.length < values.length;
      if (isMeasurement(known, choices.has(name) ? Infinity : counts.length)) {
        const numbers = Float64Array.from(values, (value) => Number(value ?? Number.NaN));
        tracks.push({ name, hasGaps, ...gradient(numbers, spanningScale(numbers), rampOf(name)) });
      } else if (areChosen || isWorthDrawing(counts.length, known.length, values.length)) {
        tracks.push({ name, hasGaps, ...categories(values, counts, (shown) => colorsOf(name, shown)) });
      }
    }
    return tracks;
  };
}

/** Doubt is dark, so that it is what stands out. */
export function confidenceTrack(confidence: number[]): Track {
  const numbers = Float64Array.from(confidence);
  const colorAt = (share: number) => interpolateGreys(0.95 - 0.85 * share);
  return { name: 'Confidence', hasGaps: false, ...gradient(numbers, colorScale(numbers, [0, 1]), colorAt) };
}

/** The samples of a layer, of which there are `items` in all. */
export function layerTrack(name: string, samples: number[], items: number, isLit: boolean): Track {
  const codes = new Uint8Array(items).fill(1);
  for (const sample of samples) codes[sample] = 0;
  return { name, codes, hasGaps: false, key: [], palette: [isLit ? litColor : '#3d4654', '#e6e9ee'] };
}

/** For clusters that are not runs. Its colours start from the end that annotations reach last. */
export function clusterTrack(labels: number[], count: number): Track {
  const shown = range(Math.min(count, levels - 1));
  const palette = ramp(() => otherColor);
  for (const label of shown)
    palette[label] = categoryColors.at(-1 - label) ?? interpolateSinebow(0.382 * label);
  return {
    name: 'Cluster',
    isOfClusters: true,
    hasGaps: false,
    key: [...shown.map(clusterNumber), ...(count > shown.length ? [`${count - shown.length} more`] : [])],
    palette,
    codes: Uint8Array.from(labels, (label) => Math.min(label, shown.length)),
  };
}

// A constant says nothing, and neither do identifiers or free text, such as a gene's description.
const isWorthDrawing = (distinct: number, known: number, items: number): boolean =>
  distinct > (known < items ? 0 : 1) &&
  distinct < items &&
  distinct <= Math.max(mostNumericCategories, known / 2);

function gradient(numbers: Float64Array, key: ColorScale, colorAt: Ramp) {
  const share = shareOn(key);
  return {
    key,
    palette: ramp(colorAt),
    codes: Uint8Array.from(numbers, (value) =>
      Number.isNaN(value) ? missingLevel : Math.round(share(value) * (levels - 1)),
    ),
  };
}

function categories(
  values: Value[],
  counts: [Category, number][],
  colorsOf: (shown: Category[]) => string[],
) {
  const shown = counts
    .sort((a, b) => b[1] - a[1])
    .slice(0, categoryColors.length)
    .map(([value]) => value)
    .sort(compareValues);
  const palette = ramp(() => otherColor);
  palette.splice(0, shown.length, ...colorsOf(shown));
  const codeOf = new Map(shown.map((value, code) => [value, code]));
  const others = counts.length - shown.length;
  return {
    key: [...shown.map(String), ...(others > 0 ? [`${others} more`] : [])],
    palette,
    codes: Uint8Array.from(values, (value) =>
      value === null ? missingLevel : (codeOf.get(value) ?? shown.length),
    ),
  };
}
