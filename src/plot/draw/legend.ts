import { range } from 'd3-array';
import { type ColorScale, levels, missingColor, paletteOf } from '../figure/color-scale';
import type { Figure, OutlierMarks } from '../figure/figure';
import type { Track } from '../figure/tracks';
import { digitsFor, formatNumber } from '../format';
import { markLines, wedge } from './outliers';
import { type Label, outline, type Shape } from './scene';
import { fitText, textWidth } from './text';
import type { Theme } from './theme';

const size = 10.5;
const lineHeight = 20;
const swatchSize = 10;
const barWidth = 110;
const entryGap = 11;
const groupGap = 26;
const longestEntry = 240;

/** A part of a legend that is never split across lines. */
interface Entry {
  width: number;
  draw(x: number, y: number, theme: Theme): Shape[];
}

export interface Legend {
  height: number;
  draw(x: number, y: number, theme: Theme): Shape[];
}

/** The colour bar and each track's key, flowed like words into lines of the given width. */
export function planLegend({ scale, axes, legendTitle = 'Value', outliers }: Figure, width: number): Legend {
  const gaps = scale.missing > 0 ? [swatch(`missing (${percent(scale.missing)})`, missingColor)] : [];
  const hasOwnKey = (track: Track) => !axes.column.tracks.some((other) => isSameKey(track, other));
  const [columnTracks, rowTracks] = [axes.column.tracks, axes.row.tracks.filter(hasOwnKey)];
  const groups = [
    [...(legendTitle ? [heading(legendTitle, width)] : []), colorBar(scale, paletteOf(scale)), ...gaps],
    ...columnTracks.map((track) => trackKey(track, 'columns', rowTracks)),
    ...rowTracks.map((track) => trackKey(track, 'rows', columnTracks)),
    outliers ? outlierKey(outliers) : [],
  ].filter(({ length }) => length > 0);
  const placed: { entry: Entry; left: number; line: number }[] = [];
  let left = 0;
  let line = 0;
  for (const group of groups) {
    const groupWidth = group.reduce((sum, entry) => sum + entry.width + entryGap, -entryGap);
    group.forEach((entry, k) => {
      if (left > 0 && left + (k === 0 ? groupWidth : entry.width) > width) [left, line] = [0, line + 1];
      placed.push({ entry, left, line });
      left += entry.width + entryGap;
    });
    left += groupGap - entryGap;
  }
  return {
    height: (line + 1) * lineHeight,
    draw: (x, y, theme) =>
      placed.flatMap((at) => at.entry.draw(Math.round(x + at.left), y + (at.line + 0.5) * lineHeight, theme)),
  };
}

const percent = (share: number): string =>
  share < 0.001 ? '<0.1%' : `${formatNumber(100 * share, share > 0.99 ? 4 : 2)}%`;

const isSameKey = (a: Track, b: Track): boolean =>
  JSON.stringify([a.name, a.key, a.palette, a.hasGaps]) ===
  JSON.stringify([b.name, b.key, b.palette, b.hasGaps]);

function outlierKey({ cells, items }: OutlierMarks): Entry[] {
  const mark = (text: string, path: (x: number, y: number) => string): Entry => ({
    width: swatchSize + 2 + textWidth(text, size),
    draw: (x, y, theme) => [...markLines(path(x, y)), label(text, x + swatchSize + 2, y, theme)],
  });
  const alongRows = { point: (along: number, across: number): [number, number] => [across, along] };
  return [
    ...(cells.length > 0
      ? [mark('furthest outliers', (x, y) => outline({ x, y: y - 3, width: 6, height: 6 }))]
      : []),
    ...(items.row.length + items.column.length > 0
      ? [mark('fits no cluster', (x, y) => wedge(alongRows, y, x + 6))]
      : []),
  ];
}

function trackKey({ name, key, palette, hasGaps }: Track, axis: string, acrossFromIt: Track[]): Entry[] {
  return [
    heading(acrossFromIt.some((other) => other.name === name) ? `${name} (${axis})` : name),
    ...(Array.isArray(key) ? key.map((text, code) => swatch(text, palette[code])) : [colorBar(key, palette)]),
    ...(hasGaps ? [swatch('unknown', missingColor)] : []),
  ];
}

const label = (text: string, x: number, y: number, theme: Theme): Label => ({
  kind: 'label',
  text,
  x,
  y,
  size,
  fill: theme.ink,
});

function heading(name: string, room = longestEntry): Entry {
  const text = fitText(name, 1.1 * size, room);
  return {
    width: 1.1 * textWidth(text, size),
    draw: (x, y, theme) => [{ ...label(text, x, y, theme), bold: true }],
  };
}

function swatch(name: string, fill: string): Entry {
  const text = fitText(name, size, longestEntry);
  return {
    width: swatchSize + 4 + textWidth(text, size),
    draw: (x, y, theme) => [
      { kind: 'rectangle', x, y: y - swatchSize / 2, width: swatchSize, height: swatchSize, fill },
      label(text, x + swatchSize + 4, y, theme),
    ],
  };
}

function colorBar({ low, high, clipsLow, clipsHigh }: ColorScale, palette: string[]): Entry {
  const end = (value: number) => formatNumber(value, digitsFor(value, (high - low) / 100));
  const lowText = `${clipsLow ? '≤ ' : ''}${end(low)}`;
  const highText = `${clipsHigh ? '≥ ' : ''}${end(high)}`;
  const before = Math.ceil(textWidth(lowText, size)) + 5;
  return {
    width: before + barWidth + 5 + textWidth(highText, size),
    draw(x, y, theme) {
      const box = { x: x + before, y: y - swatchSize / 2, width: barWidth, height: swatchSize };
      return [
        { ...label(lowText, box.x - 5, y, theme), anchor: 'end' },
        { kind: 'raster', ...box, columns: levels, pixels: Uint8Array.from(range(levels)), palette },
        { kind: 'line', path: outline(box), stroke: theme.muted, width: 0.5 },
        label(highText, box.x + barWidth + 5, y, theme),
      ];
    },
  };
}
