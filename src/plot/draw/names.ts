// The names after a panel: to the right of its rows, and below its columns.
import { max, range } from 'd3-array';
import type { Axis, Run } from '../figure/axis';
import type { Ruler } from './ruler';
import type { Label, Shape } from './scene';
import { fitText, textWidth } from './text';
import type { Theme } from './theme';

export const nameSize = 10.5;
export const nameGap = 6;
/** The fewest pixels an item needs for its name to be legible. */
export const leastPitch = 6.5;

const sizeAt = (pitch: number): number => Math.min(nameSize, Number((pitch * 0.92).toFixed(1)));

/** The width of the widest name, from a sample when there are many. */
export function widestName({ names, classes }: Axis, pitch = Infinity): number {
  const sample = range(0, names.length, Math.ceil(names.length / 500));
  return (
    max(sample, (position) => textWidth(names[position].slice(0, 80), classes ? nameSize : sizeAt(pitch))) ??
    0
  );
}

export interface NameStyle {
  /** The pixels that names may take across the axis. */
  room: number;
  /** Whether column names lie flat. */
  flat: boolean;
  /** Drawn positions to point out. */
  marks?: readonly number[];
}

/** Every name if they all fit. Otherwise the marked ones, or an even selection with ticks. */
export function drawNames(
  axis: Axis,
  ruler: Ruler,
  { room, flat, marks = [] }: NameStyle,
  theme: Theme,
): Shape[] {
  const isCrowded = !axis.classes && ruler.pitch < leastPitch;
  const size = axis.classes || isCrowded ? nameSize : sizeAt(ruler.pitch);
  const marked = new Set(marks);
  const item = (start: number): Run => ({ start, end: start + 1, text: axis.names[start] });
  const middle = (run: Run) => (ruler.along(run.start) + ruler.along(run.end)) / 2;
  const label = (run: Run): Label => {
    const [x, y] = ruler.point(middle(run), ruler.far + nameGap + (flat ? size / 2 : 0));
    const fill = marked.has(run.start) ? theme.accent : isCrowded ? theme.muted : theme.ink;
    const shape = { kind: 'label', x, y, size, fill, bold: marked.has(run.start) } as const;
    if (flat) return { ...shape, text: run.text, anchor: 'middle' };
    const text = fitText(run.text, size, room);
    return ruler.kind === 'row' ? { ...shape, text } : { ...shape, text, anchor: 'end', upright: true };
  };
  const tick = (run: Run): Shape => {
    const [x, y] = ruler.point(middle(run) - 0.5, ruler.far + 1);
    const [width, height] = ruler.point(1, nameGap - 2);
    return {
      kind: 'rectangle',
      x,
      y,
      width,
      height,
      fill: marked.has(run.start) ? theme.accent : theme.muted,
    };
  };
  const apart = (runs: Run[], spacing: number) => {
    let last = -Infinity;
    return runs.filter((run) => {
      if (middle(run) - last < spacing) return false;
      last = middle(run);
      return true;
    });
  };

  const found = marks.map(item).filter((run) => ruler.shows(run));
  const ticks = apart(found, 1).map(tick);
  if (axis.classes) {
    const fits = (run: Run) =>
      ruler.along(run.end) - ruler.along(run.start) >= (flat ? textWidth(run.text, size) : size);
    return [...ticks, ...axis.classes.filter(fits).map(label)];
  }
  if (isCrowded && found.length > 0) return [...ticks, ...apart(found, size).map(label)];
  const every = isCrowded ? Math.ceil((2.4 * size) / ruler.pitch) : 1;
  // A name at the very edge would run into the names of the tracks.
  const isInside = (run: Run) =>
    Math.abs(middle(run) - ruler.from - ruler.length / 2) <= (ruler.length - 0.7 * size) / 2;
  const runs = range(Math.floor(ruler.span.start / every) * every, ruler.span.end, every)
    .map(item)
    .filter(isInside);
  return [...(isCrowded ? runs.map(tick) : ticks), ...runs.map(label)];
}
