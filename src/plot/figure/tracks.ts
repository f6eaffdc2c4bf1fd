import { rollups } from 'd3-array';
import { interpolateGreens, interpolateOranges, interpolatePurples } from 'd3-scale-chromatic';
import type { Annotation } from '../../io/dataset';
import { type ColorScale, colorScale, levels, missingLevel, ramp } from './color-scale';

/** An annotation as a strip of colours. */
export interface Track {
  name: string;
  /** An index into `palette` for each item, in drawn order. */
  codes: Uint8Array;
  palette: string[];
  /** What the colours mean: a name for each of the first few, or a scale over all of them. */
  key: string[] | ColorScale;
  hasGaps: boolean;
}

// Okabe and Ito's colours, then Paul Tol's: both sets stay apart under colour blindness.
const categoryColors = [
  ...['#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#0072b2', '#f0e442'],
  ...['#332288', '#999933', '#882255', '#44aa99', '#ddcc77'],
];
const otherColor = '#d9d9d9';
const numberRamps = [interpolatePurples, interpolateGreens, interpolateOranges];
const mostNumericCategories = 6;
const mostTracks = 8;

type Value = Annotation['values'][number];

/** Whether these names are a few classes, such as diagnoses, and not identifiers. */
export function areClasses(names: readonly string[]): boolean {
  const distinct = new Set<string>();
  for (const name of names) if (distinct.add(name).size > categoryColors.length) return false;
  return distinct.size > 1 && distinct.size <= names.length / 2;
}

/** Makes the tracks of one figure, going on through the colours so that no two start alike. */
export function trackMaker(): (annotations: Annotation[], order: number[]) => Track[] {
  let colorsUsed = 0;
  let rampsUsed = 0;
  return (annotations, order) => {
    const tracks: Track[] = [];
    for (const { name, values } of annotations) {
      if (tracks.length === mostTracks) break;
      const known = values.filter((value) => value !== null);
      const counts = rollups(
        known,
        (group) => group.length,
        (value) => value,
      );
      const drawn = order.map((item) => values[item]);
      const hasGaps = known.length < values.length;
      const isVaried = counts.length > mostNumericCategories || counts.length === Math.max(3, known.length);
      if (isVaried && known.every((value) => typeof value === 'number')) {
        tracks.push({ name, hasGaps, ...gradient(drawn, numberRamps[rampsUsed++ % numberRamps.length]) });
      } else if (isWorthDrawing(counts.length, known.length, values.length)) {
        tracks.push({ name, hasGaps, ...categories(drawn, counts, colorsUsed) });
        colorsUsed += counts.length;
      }
    }
    return tracks;
  };
}

// A constant says nothing, and neither do identifiers or free text, such as a gene's description.
const isWorthDrawing = (distinct: number, known: number, items: number): boolean =>
  distinct > (known < items ? 0 : 1) &&
  distinct < items &&
  distinct <= Math.max(mostNumericCategories, known / 2);

function gradient(values: Value[], colorAt: (share: number) => string) {
  const numbers = Float64Array.from(values, (value) => (value === null ? Number.NaN : Number(value)));
  const key = colorScale(numbers);
  const share = (value: number) => Math.min(1, Math.max(0, (value - key.low) / (key.high - key.low)));
  return {
    key,
    palette: ramp((at) => colorAt(0.1 + 0.85 * at)),
    codes: Uint8Array.from(numbers, (value) =>
      Number.isNaN(value) ? missingLevel : Math.round(share(value) * (levels - 1)),
    ),
  };
}

function categories(values: Value[], counts: [string | number, number][], firstColor: number) {
  const shown = counts
    .sort((a, b) => b[1] - a[1])
    .slice(0, categoryColors.length)
    .map(([value]) => value)
    .sort((a, b) => String(a).localeCompare(String(b), 'en', { numeric: true }));
  const palette = ramp(() => otherColor);
  shown.forEach((_, code) => {
    palette[code] = categoryColors[(firstColor + code) % categoryColors.length];
  });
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
