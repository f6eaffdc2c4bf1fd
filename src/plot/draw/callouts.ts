// Chosen names beside a panel, moved apart just enough to be read, each on a line from its item.
import type { Axis } from '../figure/axis';
import type { Ruler } from './ruler';
import { polyline, type Shape } from './scene';
import { fitText } from './text';
import type { Theme } from './theme';

export const leaderLength = 16;
export const calloutSize = 9.5;
/** From one name to the next. */
export const calloutPitch = 11;
/** The share of the room that names which nobody asked for may take. */
const AIRY = 0.7;

/** The positions that there is room to name along `length` pixels, in rising order. */
export function namedPositions(
  { callouts }: Axis,
  length: number,
  positions = callouts?.positions ?? [],
): number[] {
  const room = Math.floor(((callouts?.isFallback ? AIRY : 1) * length) / calloutPitch);
  return positions.slice(0, room).sort((a, b) => a - b);
}

/** The places nearest to `wanted`, in least squares, that lie a pitch apart: runs that would overlap move as one. */
function spreadOut(wanted: number[], from: number, to: number): number[] {
  const runs: { start: number; count: number }[] = [];
  const inBounds = (start: number, count: number) =>
    Math.max(from, Math.min(start, to - (count - 1) * calloutPitch));
  for (const place of wanted) {
    let run = { start: place, count: 1 };
    for (let last = runs.at(-1); last; last = runs.at(-1)) {
      const reach = last.count * calloutPitch;
      if (inBounds(last.start, last.count) + reach <= inBounds(run.start, run.count)) break;
      const count = last.count + run.count;
      run = { start: (last.start * last.count + (run.start - reach) * run.count) / count, count };
      runs.pop();
    }
    runs.push(run);
  }
  return runs.flatMap(({ start, count }) =>
    Array.from({ length: count }, (_, at) => inBounds(start, count) + at * calloutPitch),
  );
}

/** `room` is the pixels that a line and its name may take across the axis. */
export function drawCallouts(axis: Axis, ruler: Ruler, room: number, theme: Theme): Shape[] {
  const inView = axis.callouts?.positions.filter((start) => ruler.shows({ start, end: start + 1 }));
  const positions = namedPositions(axis, ruler.length, inView);
  const wanted = positions.map((position) => ruler.along(position + 0.5));
  const places = spreadOut(
    wanted,
    ruler.from + calloutPitch / 2,
    ruler.from + ruler.length - calloutPitch / 2,
  );
  const at = (along: number, share: number) => ruler.point(along, ruler.far + share * leaderLength);
  const lines = places.map((place, k) =>
    polyline(at(wanted[k], 0), at(wanted[k], 0.2), at(place, 0.85), at(place, 1)),
  );
  const labels = places.map((place, k): Shape => {
    const [x, y] = at(place, 1.15);
    const text = fitText(axis.names[positions[k]], calloutSize, room - leaderLength + 3);
    const label = { kind: 'label', text, x, y, size: calloutSize, fill: theme.ink } as const;
    return ruler.kind === 'row' ? label : { ...label, anchor: 'end', upright: true };
  });
  return [{ kind: 'line', path: lines.join(''), stroke: theme.muted, width: 0.6 }, ...labels];
}
