// The names after a panel: to the right of its rows, and below its columns.
import { max, range } from 'd3-array';
import { type Axis, lengthOf, nameAt, type Run, wholeSpan } from '../figure/axis';
import { calloutPitch, drawCallouts } from './callouts';
import { Ruler } from './ruler';
import type { Label, Rectangle, Shape } from './scene';
import { fitText, textWidth } from './text';
import type { Theme } from './theme';

export const nameSize = 10.5;
export const nameGap = 6;
/** The fewest pixels an item needs for its name to be legible. */
export const leastPitch = 6.5;

const sizeAt = (pitch: number): number => Math.min(nameSize, Number((pitch * 0.92).toFixed(1)));

/** The width of the widest name, from a sample when there are many. */
export function widestName(axis: Axis, pitch = Infinity): number {
  const sample = range(0, axis.order.length, Math.ceil(axis.order.length / 500));
  const size = axis.classes ? nameSize : sizeAt(pitch);
  return max(sample, (position) => textWidth(nameAt(axis, position).slice(0, 200), size)) ?? 0;
}

/** Whether under half of the classes can be named along `length` pixels. A track's legend then does it better. */
export function namesFewClasses(axis: Axis, length: number): boolean {
  const distinct = (runs: Run[]) => new Set(runs.map(({ text }) => text)).size;
  const ruler = new Ruler(
    axis.kind,
    wholeSpan(axis),
    { x: 0, y: 0, width: length, height: length },
    axis.warp,
  );
  const { classes, kind } = axis;
  return classes !== null && 2 * distinct(longestRuns(classes, ruler, kind === 'column')) < distinct(classes);
}

export interface NameStyle {
  /** The pixels that names may take across the axis. */
  room: number;
  /** Whether column names lie flat. */
  flat: boolean;
  /** Whether only the axis's callouts are named. */
  calledOut?: boolean;
  /** Whether markers are named, each with the number of its cluster. */
  hasMarkers?: boolean;
  /** Drawn positions to point out, in rising order. */
  marks?: readonly number[];
}

/** Every name if they all fit. Otherwise the marked ones, the callouts, or an even selection with ticks. */
export function drawNames(axis: Axis, ruler: Ruler, style: NameStyle, theme: Theme): Shape[] {
  const { room, flat, marks = [] } = style;
  const isTight = ({ pitch }: Ruler) => !axis.classes && pitch < leastPitch;
  const { parts } = ruler;
  const isCrowded = parts.some(isTight);
  const sizeOn = (part: Ruler) => (axis.classes || isTight(part) ? nameSize : sizeAt(part.pitch));
  const item = (start: number): Run => ({ start, end: start + 1, text: nameAt(axis, start) });
  const marked = new Set(marks);
  const found = marks.map(item).filter((run) => ruler.shows(run));
  const colorOf = (run: Run, part: Ruler) =>
    marked.has(run.start) ? theme.accent : isTight(part) ? theme.muted : theme.ink;
  const label = (run: Run, part: Ruler): Label => {
    const size = sizeOn(part);
    const [x, y] = ruler.point(ruler.middleOf(run), ruler.far + nameGap + (flat ? size / 2 : 0));
    const shape = {
      kind: 'label',
      x,
      y,
      size,
      fill: colorOf(run, part),
      bold: marked.has(run.start),
    } as const;
    if (flat) return { ...shape, text: run.text, anchor: 'middle' };
    const text = fitText(run.text, size, room);
    return ruler.kind === 'row' ? { ...shape, text } : { ...shape, text, anchor: 'end', upright: true };
  };
  const tick = (run: Run, part: Ruler): Rectangle => {
    const [x, y] = ruler.point(ruler.middleOf(run) - 0.5, ruler.far + 1);
    const [width, height] = ruler.point(1, nameGap - 2);
    return { kind: 'rectangle', x, y, width, height, fill: colorOf(run, part) };
  };
  const ticks = spacedOut(found, ruler, 1).map((run) => tick(run, ruler));

  if (found.length > 0 && (isCrowded || style.calledOut)) {
    const areFew = (found.length + 1) * calloutPitch <= ruler.length;
    const positions = (areFew ? found : spacedOut(found, ruler, calloutPitch)).map(({ start }) => start);
    const inAccent = { ...theme, ink: theme.accent, muted: theme.accent };
    return [...ticks, ...drawCallouts(axis, { positions, isFallback: false }, ruler, room, inAccent)];
  }
  const isWhole = lengthOf(ruler.span) === axis.order.length;
  if (axis.callouts && (style.calledOut || (isCrowded && isWhole && axis.callouts.positions.length > 0)))
    return drawCallouts(axis, axis.callouts, ruler, room, theme);
  if (axis.classes)
    return [...ticks, ...longestRuns(axis.classes, ruler, flat).map((run) => label(run, ruler))];
  return [
    ...ticks,
    ...parts.flatMap((part) => {
      const named = evenly(
        part,
        isTight(part) ? Math.ceil((2.4 * nameSize) / part.pitch) : 1,
        sizeOn(part),
      ).map(item);
      return [
        ...(isTight(part) ? named.map((run) => tick(run, part)) : []),
        ...named.map((run) => label(run, part)),
      ];
    }),
  ];
}

/** Every so many positions in view. A name at the very edge would run into the names of the tracks. */
function evenly(ruler: Ruler, every: number, size: number): number[] {
  const inset = (0.35 * size) / ruler.pitch - 0.5;
  const { start, end } = ruler.span;
  return range(Math.max(0, Math.ceil((start + inset) / every)) * every, end - 1 - inset, every);
}

function spacedOut(runs: Run[], ruler: Ruler, spacing: number): Run[] {
  const kept: Run[] = [];
  for (const run of runs) {
    const last = kept.at(-1);
    if (!last || ruler.middleOf(run) - ruler.middleOf(last) >= spacing) kept.push(run);
  }
  return kept;
}

/** The runs of a class whose names fit, longest first. A flat name may overhang its run where there is room. */
function longestRuns(runs: Run[], ruler: Ruler, flat: boolean): Run[] {
  const reach = (run: Run) => (flat ? textWidth(run.text, nameSize) + 4 : nameSize) / 2;
  const candidates = runs.filter((run) => ruler.pixelsOf(run) >= Math.max(nameSize, reach(run)));
  const kept: Run[] = [];
  for (const run of candidates.sort((a, b) => ruler.pixelsOf(b) - ruler.pixelsOf(a))) {
    const middle = ruler.middleOf(run);
    const overhang = Math.abs(middle - ruler.from - ruler.length / 2) + reach(run) - ruler.length / 2;
    const isClear = (other: Run) => Math.abs(middle - ruler.middleOf(other)) >= reach(run) + reach(other);
    if (overhang <= nameGap && kept.every(isClear)) kept.push(run);
  }
  return kept;
}
