// The numbered bands of the clusters. That of a cluster too thin for its number bulges to hold it.
import { sum } from 'd3-array';
import type { Axis, Run } from '../figure/axis';
import { numberIn, numberSize } from './callouts';
import type { Ruler } from './ruler';
import { polyline, type Shape } from './scene';
import { spreadOut } from './spread';
import { fitText, textWidth } from './text';
import type { Theme } from './theme';

export const bandThickness = 15;
/** On both sides, a band goes from its true ends to those of its bulge within this. */
const taper = 3;

export function drawBands(clusters: Axis['clusters'], ruler: Ruler, across: number, theme: Theme): Shape[] {
  const first = clusters.findIndex((cluster) => ruler.shows(cluster));
  const shown = clusters.filter((cluster) => ruler.shows(cluster));
  if (shown.length === 0) return [];
  const widths = shown.map(({ text }) => textWidth(text, numberSize));
  const isUpright = (k: number) => ruler.kind === 'row' && widths[k] > bandThickness;
  const needs = widths.map((width, k) => (ruler.kind === 'row' && !isUpright(k) ? numberSize : width + 2));
  const end = ruler.from + ruler.length;
  const edges = [...shown.map(({ start }) => ruler.along(start)), end];
  const inner = edges.slice(1, -1);
  const bulged =
    sum(needs) > ruler.length
      ? edges
      : [
          ruler.from,
          ...spreadOut(inner, (k) => needs[k], ruler.from + needs[0], end - needs[inner.length]),
          end,
        ];

  const side = (k: number) =>
    [0, taper, bandThickness - taper, bandThickness].map((depth, at) =>
      ruler.point((at === 1 || at === 2 ? bulged : edges)[k], across + depth),
    );
  const darker = shown.flatMap((_, k) =>
    (first + k) % 2 === 1 && bulged[k + 1] - bulged[k] >= 1
      ? `${polyline(...side(k), ...side(k + 1).reverse())}Z`
      : [],
  );
  return [
    { kind: 'rectangle', ...ruler.box(ruler.span, across, bandThickness), fill: theme.bands[0] },
    { kind: 'area', path: darker.join(''), fill: theme.bands[1] },
    ...shown.flatMap(({ text, isFlat }, k) => {
      const room = bulged[k + 1] - bulged[k];
      const box = ruler.between(bulged[k], bulged[k + 1], across, bandThickness);
      if (isFlat && textWidth(`${text} flat`, numberSize) + 4 <= room)
        return numberIn(box, `${text} flat`, theme, ruler.kind === 'row');
      return room < needs[k] - 0.01 ? [] : numberIn(box, text, theme, isUpright(k));
    }),
  ];
}

/** A named box for each part of a split axis. */
export const drawParts = (parts: Run[], ruler: Ruler, across: number, theme: Theme): Shape[] =>
  parts
    .filter((part) => ruler.shows(part))
    .flatMap((part): Shape[] => {
      const inset = Math.min(1, ruler.pixelsOf(part) / 4);
      const box = ruler.between(
        ruler.along(part.start) + inset,
        ruler.along(part.end) - inset,
        across,
        bandThickness,
      );
      const text = fitText(part.text, numberSize, ruler.pixelsOf(part) - 3);
      return [
        { kind: 'rectangle', ...box, fill: theme.bands[1] },
        ...(text === '…' ? [] : [numberIn(box, text, theme, ruler.kind === 'row')]),
      ];
    });
