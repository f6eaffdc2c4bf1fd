// A small chart for each cluster of features, all on one scale.
import { extent, max, ticks } from 'd3-array';
import { count, withCommas } from '../../io/phrases';
import type { Profiles } from '../figure/profiles';
import { clusterNumber, formatNumber } from '../format';
import { type Box, polyline, type Scene, type Shape } from './scene';
import { drawHeading, labeller, lineHeight, margin, type SheetFrame, size } from './sheet';
import { fitText, textWidth } from './text';
import type { Theme } from './theme';

export interface ProfilesFrame extends Omit<SheetFrame, 'density'> {
  /** What the values are, such as "Normalised data". */
  values: string;
}

const [plotHeight, leastWidth, longestStep] = [96, 190, 70];

/** Where each of a profile's quantiles stands. */
const [LOWEST, LOW, MIDDLE, HIGH, HIGHEST] = [0, 1, 2, 3, 4];

export function describeProfiles(
  { features, along, isOrdered, clusters, omitted }: Profiles,
  values: string,
): string {
  const marks = isOrdered
    ? 'the line is the median, and the bands hold'
    : 'the bar is the median, and the box and whiskers hold';
  return [
    `${values} by ${along}. Each ${features} counts as its median there. Over a cluster's ${features}s, ${marks} the middle 50% and 80%.`,
    ...(clusters.some(({ read, size }) => read < size)
      ? [`Large clusters are estimated from evenly spaced ${features}s.`]
      : []),
    ...(omitted > 0 ? [`Not drawn: ${count(omitted, 'smaller cluster')}.`] : []),
  ].join(' ');
}

interface Mark {
  x: number;
  /** Of each quantile. */
  ys: number[];
}

function drawBands(marks: Mark[], theme: Theme): Shape[] {
  const along = (quantile: number) => marks.map(({ x, ys }) => [x, ys[quantile]] as const);
  const band = (low: number, high: number, fill: string): Shape => ({
    kind: 'area',
    path: `${polyline(...along(low), ...along(high).reverse())}Z`,
    fill,
  });
  return [
    band(LOWEST, HIGHEST, theme.bands[0]),
    band(LOW, HIGH, theme.bands[1]),
    { kind: 'line', path: polyline(...along(MIDDLE)), stroke: theme.accent, width: 1.8 },
  ];
}

const drawBoxes = (marks: Mark[], width: number, theme: Theme): Shape[] =>
  marks.flatMap(({ x, ys }): Shape[] => [
    { kind: 'line', path: polyline([x, ys[LOWEST]], [x, ys[HIGHEST]]), stroke: theme.muted, width: 0.8 },
    {
      kind: 'rectangle',
      x: x - width / 2,
      y: ys[HIGH],
      width,
      height: ys[LOW] - ys[HIGH],
      fill: theme.bands[1],
    },
    {
      kind: 'line',
      path: polyline([x - width / 2, ys[MIDDLE]], [x + width / 2, ys[MIDDLE]]),
      stroke: theme.accent,
      width: 1.8,
    },
  ]);

/** It is as high as its charts need. */
export function drawProfiles(profiles: Profiles, { width, theme, title, values }: ProfilesFrame): Scene {
  const { steps, clusters, features, isOrdered } = profiles;
  const [label, inner] = [labeller(theme), width - 2 * margin];
  const heading = drawHeading({ width, theme, title }, describeProfiles(profiles, values));

  const [least = 0, most = 0] = extent(
    clusters.flatMap(({ quantiles }) => quantiles.flatMap((each) => each ?? [])),
  );
  const [low, high] = most > least ? [least, most] : [least - 1, most + 1];
  const levels = ticks(low, high, 4).map((value) => ({ value, text: formatNumber(value, 6) }));
  const gutter = 8 + (max(levels, ({ text }) => textWidth(text, size)) ?? 0);
  const perLine = Math.max(
    1,
    Math.min(clusters.length, Math.floor(inner / Math.max(leastWidth, isOrdered ? 0 : 8 * steps.length))),
  );
  const cellWidth = inner / perLine;
  const pitch = (cellWidth - gutter - 6) / steps.length;
  const widest = Math.min(longestStep, max(steps, ({ text }) => textWidth(text, size)) ?? 0);
  const upright = widest + 3 > pitch;
  const every = upright ? Math.ceil((size + 1) / pitch) : 1;
  const cellHeight = 2 * lineHeight + plotHeight + (upright ? widest + 4 : lineHeight);
  const top = margin + heading.length * lineHeight;

  const charts = clusters.flatMap((cluster, at): Shape[] => {
    const left = margin + (at % perLine) * cellWidth;
    const box: Box = {
      x: left + gutter,
      y: top + Math.floor(at / perLine) * cellHeight + 2 * lineHeight,
      width: pitch * steps.length,
      height: plotHeight,
    };
    const xOf = (step: number) => box.x + (step + 0.5) * pitch;
    const yOf = (value: number) => box.y + (box.height * (high - value)) / (high - low);
    const marks = cluster.quantiles.flatMap((each, step) =>
      each ? { x: xOf(step), ys: each.map(yOf) } : [],
    );
    const name = `Cluster ${clusterNumber(cluster.label)}: ${cluster.read < cluster.size ? `${withCommas(cluster.read)} of ` : ''}${count(cluster.size, features)}`;
    const below = box.y + box.height;
    return [
      label(fitText(name, 1.1 * size, box.width), box.x, box.y - 0.8 * lineHeight, {
        bold: true,
        fill: theme.ink,
      }),
      ...levels.flatMap(({ value, text }): Shape[] => [
        {
          kind: 'line',
          path: polyline([box.x, yOf(value)], [box.x + box.width, yOf(value)]),
          stroke: theme.rule,
          width: value === 0 ? 1 : 0.5,
        },
        label(text, box.x - 4, yOf(value), { anchor: 'end' }),
      ]),
      ...(isOrdered && marks.length > 1
        ? drawBands(marks, theme)
        : drawBoxes(marks, Math.min(22, 0.7 * pitch), theme)),
      ...steps.flatMap(({ text }, step) =>
        step % every > 0
          ? []
          : label(fitText(text, size, widest), xOf(step), below + (upright ? 4 : 9), {
              upright,
              anchor: upright ? 'end' : 'middle',
            }),
      ),
    ];
  });
  const height = top + Math.ceil(clusters.length / perLine) * cellHeight + margin;
  return { width, height, background: theme.background, shapes: [...heading, ...charts] };
}
