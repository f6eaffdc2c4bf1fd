import { max, range, sum } from 'd3-array';
import { type Axis, type AxisKind, axisKinds } from '../figure/axis';
import { type ColorScale, levels, missingColor, paletteOf, shareOn, ticksOf } from '../figure/color-scale';
import type { Figure, OutlierMarks } from '../figure/figure';
import { describeDull, describeLeftOut, MARKER_SIGNS } from '../figure/highlights';
import type { Track } from '../figure/tracks';
import { digitsFor, formatNumber } from '../format';
import { drawTag, numberSize } from './callouts';
import { markLines, wedge } from './outliers';
import { zigzag } from './panel';
import { type Label, outline, polyline, type Shape } from './scene';
import { fitText, textWidth, wrapText } from './text';
import type { Theme } from './theme';

const size = 10.5;
const lineHeight = 14;
const swatchSize = 9;
const tickLength = 2.5;
const entryGap = 8;
const keyGap = 24;
const longestEntry = 240;

/** A part of a legend that is never split across lines. */
interface Entry {
  width: number;
  /** Where it is more than a line's. */
  height?: number;
  draw(x: number, y: number, theme: Theme): Shape[];
}

/** The legend of one thing, such as a track. */
interface Key {
  name?: string;
  entries: Entry[];
}

export interface Legend {
  height: number;
  draw(x: number, y: number, theme: Theme): Shape[];
}

export interface LegendRequest {
  width: number;
  /** The axes whose markers are named. */
  marked: AxisKind[];
  /** Whether a key may follow another on its line, as on a screen, whose height is scarce. */
  sharesLines: boolean;
}

function keysOf(figure: Figure, { width, marked, sharesLines }: LegendRequest): Key[] {
  const barWidth = Math.min(sharesLines ? 140 : 210, Math.floor(0.6 * width));
  const { axes, outliers } = figure;
  const hasOwnKey = (track: Track) => !axes.column.tracks.some((other) => isSameKey(track, other));
  const [columnTracks, rowTracks] = [axes.column.tracks, axes.row.tracks.filter(hasOwnKey)];
  const notes = [...describeLeftOut(axes), figure.layersNote ?? []]
    .flat()
    .flatMap((text) => wrapText([text], '', size, width));
  return [
    valueKey(figure, barWidth),
    ...columnTracks.map((track) => trackKey(track, 'columns', rowTracks, barWidth)),
    ...rowTracks.map((track) => trackKey(track, 'rows', columnTracks, barWidth)),
    ...marked.map((kind) => markerKey(axes[kind])),
    { entries: outliers ? outlierEntries(outliers) : [] },
    ...axisKinds.flatMap((kind) => dullKeys(axes[kind], width)),
    ...notes.map((text) => ({ entries: [note(text)] })),
  ].filter(({ entries }) => entries.length > 0);
}

/** A line or more for each key. Their entries start in one column, after their names. */
export function planLegend(figure: Figure, request: LegendRequest): Legend {
  const { width, sharesLines } = request;
  const keys = keysOf(figure, request).map(({ name, entries }) => ({
    title: name ? heading(name, width) : undefined,
    entries,
  }));
  const titleWidths = keys.flatMap(({ title }) =>
    title && title.width < 0.3 * width ? title.width + entryGap : [],
  );
  const indent = sharesLines ? 0 : (max(titleWidths) ?? 0);
  const placed: { entry: Entry; left: number; top: number }[] = [];
  let [left, top, bottom] = [0, 0, 0];
  for (const { title, entries } of keys) {
    const all = title ? [title, ...entries] : entries;
    const fits = left + keyGap + sum(all, (entry) => entry.width + entryGap) <= width;
    [left, top] = sharesLines && fits && left > 0 ? [left + keyGap - entryGap, top] : [0, bottom];
    for (const entry of all) {
      if (left > 0 && left + entry.width > width)
        [left, top] = [entry.width + indent > width ? 0 : indent, bottom];
      placed.push({ entry, left, top });
      left = Math.max(left + entry.width + entryGap, entry === title ? indent : 0);
      bottom = Math.max(bottom, top + (entry.height ?? lineHeight));
    }
  }
  return {
    height: bottom,
    draw: (x, y, theme) =>
      placed.flatMap((at) => at.entry.draw(Math.round(x + at.left), y + at.top + lineHeight / 2, theme)),
  };
}

function valueKey({ scale, panels, legendTitle = 'Value' }: Figure, barWidth: number): Key {
  const palette = paletteOf(scale);
  const shades = panels.some(({ isFit }) => isFit) ? [note('a fit’s shades lie between')] : [];
  const colors =
    scale.kind === 'binary'
      ? [swatch('0', palette[0], true), swatch('1', palette[levels - 1], true)]
      : [colorBar(scale, palette, barWidth)];
  const gaps = scale.missing > 0 ? [swatch(`missing (${percent(scale.missing)})`, missingColor)] : [];
  return { name: legendTitle, entries: [...colors, ...gaps, ...(scale.kind === 'binary' ? shades : [])] };
}

function markerKey({ kind, callouts }: Axis): Key {
  const used = new Set(Array.from(callouts?.marks?.values() ?? [], (tag) => tag.replace(/^\d*/, '')));
  const entries = Object.entries(MARKER_SIGNS)
    .filter(([, sign]) => used.has(sign))
    .map(([way, sign]): Entry => {
      const text = `${way} in ${kind === 'row' ? 'column' : 'row'} cluster n`;
      const width = swatchSize + textWidth(sign, size);
      return {
        width: width + 3 + textWidth(text, size),
        draw: (x, y, theme) => [
          ...drawTag({ x, y: y - swatchSize / 2, width, height: swatchSize }, `n${sign}`, theme),
          label(text, x + width + 3, y, theme),
        ],
      };
    });
  return { name: 'Marker', entries };
}

const percent = (share: number): string =>
  share < 0.001 ? '<0.1%' : `${formatNumber(100 * share, share > 0.99 ? 4 : 2)}%`;

function isSameKey(...tracks: [Track, Track]): boolean {
  const [a, b] = tracks.map(({ name, key, palette, hasGaps }) =>
    JSON.stringify([name, Array.isArray(key) ? key : endsOf(key), palette, hasGaps]),
  );
  return a === b;
}

const mark = (text: string, path: (x: number, y: number) => string): Entry => ({
  width: swatchSize + 2 + textWidth(text, size),
  draw: (x, y, theme) => [...markLines(path(x, y)), label(text, x + swatchSize + 2, y, theme)],
});

const alongRows = { point: (along: number, across: number): [number, number] => [across, along] };

function dullKeys(axis: Axis, width: number): Key[] {
  const text = describeDull(axis);
  const isTorn = axis.warp.stretches.length > 0;
  return wrapText(text ? [text] : [], '', size, width - swatchSize - 2).map((line, at) => ({
    entries: [
      isTorn ? mark(line, (x, y) => (at === 0 ? zigzag(alongRows, y - 6, y + 6, x + 3) : '')) : note(line),
    ],
  }));
}

function outlierEntries({ cells, items }: OutlierMarks): Entry[] {
  return [
    ...(cells.length > 0
      ? [mark('furthest outliers', (x, y) => outline({ x, y: y - 3, width: 6, height: 6 }))]
      : []),
    ...(items.row.length + items.column.length > 0
      ? [mark('fits no cluster', (x, y) => wedge(alongRows, y, x + 6))]
      : []),
  ];
}

function trackKey(
  { name, key, palette, hasGaps }: Track,
  axis: string,
  acrossFromIt: Track[],
  barWidth: number,
): Key {
  return {
    name: acrossFromIt.some((other) => other.name === name) ? `${name} (${axis})` : name,
    entries: [
      ...(Array.isArray(key)
        ? key.map((text, code) => swatch(text, palette[code]))
        : [colorBar(key, palette, barWidth)]),
      ...(hasGaps ? [swatch('unknown', missingColor)] : []),
    ],
  };
}

const label = (text: string, x: number, y: number, theme: Theme): Label => ({
  kind: 'label',
  text,
  x,
  y,
  size,
  fill: theme.ink,
});

const note = (text: string): Entry => ({
  width: textWidth(text, size),
  draw: (x, y, theme) => [{ ...label(text, x, y, theme), fill: theme.muted }],
});

function heading(name: string, room: number): Entry {
  const text = fitText(name, 1.1 * size, room);
  return {
    width: 1.1 * textWidth(text, size),
    draw: (x, y, theme) => [{ ...label(text, x, y, theme), bold: true }],
  };
}

export function swatch(name: string, fill: string, isOutlined = false): Entry {
  const text = fitText(name, size, longestEntry);
  return {
    width: swatchSize + 3 + textWidth(text, size),
    draw(x, y, theme) {
      const box = { x, y: y - swatchSize / 2, width: swatchSize, height: swatchSize };
      return [
        { kind: 'rectangle', ...box, fill },
        label(text, x + swatchSize + 3, y, theme),
        ...(isOutlined ? [hairline(outline(box), theme)] : []),
      ];
    },
  };
}

const hairline = (path: string, theme: Theme): Shape => ({
  kind: 'line',
  path,
  stroke: theme.muted,
  width: 0.5,
});

const spell = (value: number, { low, high, knee }: ColorScale): string =>
  formatNumber(value, digitsFor(value, (knee ?? high - low) / 100));

function endsOf(scale: ColorScale): string[] {
  const { low, high, least, most } = scale;
  return [
    `${least < low ? '≤ ' : ''}${spell(low, scale)}`,
    `${most > high ? '≥ ' : ''}${spell(high, scale)}`,
  ];
}

/** Both ends are labelled, and as many round values between them as leave air. */
export function colorBar(scale: ColorScale, palette: string[], barWidth: number): Entry {
  const ends = endsOf(scale);
  const widthOf = (text: string) => textWidth(text, numberSize);
  // A value takes the room of its negative, so that both sides of 0 get the same ticks.
  const isSigned = scale.low < 0;
  const [lowRoom, highRoom] = ends.map((end) => (isSigned ? Math.max(...ends.map(widthOf)) : widthOf(end)));
  const width = Math.max(barWidth, Math.ceil(lowRoom + highRoom) + entryGap);
  const ticks = [
    { text: ends[0], at: 0, middle: widthOf(ends[0]) / 2, from: 0, to: lowRoom },
    { text: ends[1], at: width, middle: width - widthOf(ends[1]) / 2, from: width - highRoom, to: width },
  ];
  for (const value of ticksOf(scale)) {
    const at = width * shareOn(scale)(value);
    const reach = widthOf(spell(isSigned ? -Math.abs(value) : value, scale)) / 2 + 2;
    if (ticks.every(({ from, to }) => at + reach < from || at - reach > to))
      ticks.push({ text: spell(value, scale), at, middle: at, from: at - reach, to: at + reach });
  }
  return {
    width,
    height: lineHeight + numberSize + 1,
    draw(x, y, theme) {
      const box = { x, y: y - swatchSize / 2, width, height: swatchSize };
      const foot = box.y + box.height;
      const marks = ticks.map(({ at }) => polyline([x + at, foot], [x + at, foot + tickLength]));
      return [
        { kind: 'raster', ...box, columns: levels, pixels: Uint8Array.from(range(levels)), palette },
        hairline(outline(box) + marks.join(''), theme),
        ...ticks.map(
          ({ text, middle }): Label => ({
            ...label(text, x + middle, foot + tickLength + numberSize / 2 + 0.5, theme),
            size: numberSize,
            anchor: 'middle',
          }),
        ),
      ];
    },
  };
}
