// Chosen names beside a panel, moved apart just enough to be read, each on a line from its item.
import { max } from 'd3-array';
import { type Axis, type Callouts, nameAt } from '../figure/axis';
import type { Ruler } from './ruler';
import { type Box, type Label, polyline, type Shape } from './scene';
import { spreadOut } from './spread';
import { fitText, textWidth } from './text';
import type { Theme } from './theme';

export const leaderLength = 14;
export const calloutSize = 9.5;
/** From one name to the next. */
export const calloutPitch = 11;
export const numberSize = 9;
/** The share of the room that names which nobody asked for may take. */
const AIRY = 0.75;

/** The positions that there is room to name along `length` pixels, in rising order. */
export function namedPositions(callouts: Callouts | undefined, length: number): number[] {
  const room = Math.floor(((callouts?.isFallback ? AIRY : 1) * length) / calloutPitch);
  return (callouts?.positions ?? []).slice(0, room).sort((a, b) => a - b);
}

/** The pixels that a marker's cluster number takes before its name. */
export const tagRoom = (callouts: Callouts | undefined): number =>
  max(callouts?.marks?.values() ?? [], (text) => Math.ceil(textWidth(text || '0', numberSize)) + 7) ?? 0;

/** A cluster's number, as it stands in its band. */
export const numberIn = (
  { x, y, width, height }: Box,
  text: string,
  theme: Theme,
  upright = false,
): Label => ({
  kind: 'label',
  text,
  x: x + width / 2,
  y: y + height / 2,
  size: numberSize,
  fill: theme.ink,
  anchor: 'middle',
  upright,
});

export const drawTag = (box: Box, text: string, theme: Theme, upright = false): Shape[] => [
  { kind: 'rectangle', ...box, fill: theme.bands[1] },
  numberIn(box, text, theme, upright),
];

/** `room` is the pixels that a line and its name may take across the axis. */
export function drawCallouts(
  axis: Pick<Axis, 'names' | 'order'>,
  callouts: Callouts,
  ruler: Ruler,
  room: number,
  theme: Theme,
): Shape[] {
  const inView = callouts.positions.filter((start) => ruler.shows({ start, end: start + 1 }));
  const positions = namedPositions({ ...callouts, positions: inView }, ruler.length);
  const wanted = positions.map((position) => ruler.along(position + 0.5));
  const places = spreadOut(
    wanted,
    () => calloutPitch,
    ruler.from + calloutPitch / 2,
    ruler.from + ruler.length - calloutPitch / 2,
  );
  const at = (along: number, share: number) => ruler.point(along, ruler.far + share * leaderLength);
  const lines = places.map((place, k) =>
    polyline(at(wanted[k], 0), at(wanted[k], 0.2), at(place, 0.85), at(place, 1)),
  );
  const [upright, tag] = [ruler.kind === 'column', tagRoom(callouts)];
  const labels = places.flatMap((place, k): Shape[] => {
    const [x, y] = ruler.point(place, ruler.far + leaderLength + Math.max(2, tag));
    const text = fitText(nameAt(axis, positions[k]), calloutSize, room - leaderLength - tag + 3);
    const label: Label = { kind: 'label', text, x, y, size: calloutSize, fill: theme.ink, upright };
    const marked = callouts.marks?.get(positions[k]);
    const box = ruler.between(
      place - calloutSize / 2,
      place + calloutSize / 2,
      ruler.far + leaderLength,
      tag - 3,
    );
    return [
      ...(marked ? drawTag(box, marked, theme, upright) : []),
      upright ? { ...label, anchor: 'end' } : label,
    ];
  });
  return [{ kind: 'line', path: lines.join(''), stroke: theme.muted, width: 0.6 }, ...labels];
}
