// Small charts: how the clusters fuse, the cross-validation loss, and the evidence for a count.
import { extent, range, ticks } from 'd3-array';
import type { BiclusterResult, ValidationPoint } from '../../core/shared';
import { isEstimate } from '../../io/describe-fit';
import { withCommas } from '../../io/phrases';
import { digitsFor, formatNumber } from '../format';
import { type Label, polyline, type Scene, type Shape } from './scene';
import { textWidth } from './text';
import type { Theme } from './theme';

export interface ChartFrame {
  width: number;
  height: number;
  theme: Theme;
}

interface Series {
  name: string;
  color: string;
  values: number[];
  /** Half the length of each point's error bar. */
  errors?: number[];
  /** How many of the first values are estimates, which are drawn thin. */
  estimates?: number;
}

interface Tick {
  value: number;
  text: string;
}

const size = 10;

/** The number of fused groups on each axis along the path, with a line at `lambda`. */
export function pathChart(
  result: Pick<BiclusterResult, 'path' | 'pathSolvedFrom'>,
  lambda: number,
  frame: ChartFrame,
): Scene {
  // A count holds until the next λ, so the lines go in steps.
  const points = result.path
    .filter((point) => point.lambda > 0)
    .flatMap((point, at, all) => (at > 0 ? [{ ...all[at - 1], lambda: point.lambda }, point] : [point]));
  const estimates = points.filter((point) => isEstimate(result, point.lambda)).length;
  const series = [
    {
      name: 'row groups',
      color: frame.theme.accent,
      values: points.map((point) => Math.log10(point.rowClusters)),
      estimates,
    },
    {
      name: 'column groups',
      color: frame.theme.contrast,
      values: points.map((point) => Math.log10(point.columnClusters)),
      estimates,
    },
  ];
  const top = Math.max(1, ...series.flatMap(({ values }) => values));
  const marks = range(Math.floor(top) + 1).map((value) => ({ value, text: withCommas(10 ** value) }));
  return chart(
    points.map((point) => point.lambda),
    series,
    marks,
    lambda,
    frame,
  );
}

/** They span all that is drawn, or they would crowd together, and have the digits that tell them apart. */
function marksFor(drawn: number[]): Tick[] {
  const [low = 0, high = 1] = extent(drawn);
  return ticks(low, high, 3).map((value) => ({
    value,
    text: formatNumber(value, high > low ? Math.max(4, digitsFor(value, (high - low) / 5)) : 4),
  }));
}

/** The held-out loss with its standard error, with a line at `lambda`. */
export function validationChart(curve: ValidationPoint[], lambda: number, frame: ChartFrame): Scene {
  const points = curve.filter(
    (point) => point.lambda > 0 && Number.isFinite(point.loss + point.standardError),
  );
  const values = points.map((point) => point.loss);
  const errors = points.map((point) => point.standardError);
  const marks = marksFor(values.flatMap((value, at) => [value - errors[at], value + errors[at]]));
  const series = { name: 'held-out loss ± standard error', color: frame.theme.accent, values, errors };
  return chart(
    points.map((point) => point.lambda),
    [series],
    marks,
    lambda,
    frame,
  );
}

/** A criterion at each number of clusters, with a line at the number that is shown. */
export function countChart(
  name: string,
  counts: { count: number; value: number }[],
  shown: number,
  frame: ChartFrame,
): Scene {
  const points = counts.filter(({ count, value }) => count <= 3 * shown + 6 && Number.isFinite(value));
  const values = points.map(({ value }) => value);
  const marks = marksFor(values);
  const series = { name, color: frame.theme.accent, values };
  return chart(
    points.map(({ count }) => count),
    [series],
    marks,
    shown,
    frame,
    'count',
  );
}

function chart(
  lambdas: number[],
  series: Series[],
  marks: Tick[],
  lambda: number,
  { width, height, theme }: ChartFrame,
  along = 'λ',
): Scene {
  const left = 6 + Math.max(0, ...marks.map(({ text }) => textWidth(text, size)));
  const [right, top, bottom] = [width - 4, 24, height - 18];
  const reach = series.flatMap(({ values, errors }) =>
    values.flatMap((value, k) => [-1, 1].map((side) => value + side * (errors?.[k] ?? 0))),
  );
  const xOfLog = linear(lambdas.map(Math.log), left + 4, right);
  const x = (value: number) => xOfLog(Math.log(value));
  const y = linear([...reach, ...marks.map(({ value }) => value)], bottom, top);
  const line = (path: string, stroke: string, width = 1): Shape => ({ kind: 'line', path, stroke, width });
  const label = (text: string, x: number, y: number, anchor: Label['anchor'], fill = theme.muted): Shape => ({
    kind: 'label',
    text,
    x,
    y,
    size,
    fill,
    anchor,
  });

  const shapes = marks.flatMap(({ value, text }) => [
    line(polyline([left, y(value)], [right, y(value)]), theme.rule),
    label(text, left - 4, y(value), 'end'),
  ]);
  if (lambdas.length > 0) {
    const ends = [lambdas[0], lambdas[lambdas.length - 1]].map((value) => formatNumber(value));
    const room = right - left - 2 * Math.max(...ends.map((text) => textWidth(text, size) + 4));
    const name = `${along}, log scale`;
    shapes.push(
      label(ends[0], left, height - 6, 'start'),
      label(textWidth(name, size) <= room ? name : along, (left + right) / 2, height - 6, 'middle'),
      label(ends[1], right, height - 6, 'end'),
      line(polyline([x(lambda), top - 4], [x(lambda), bottom + 4]), theme.ink),
    );
  }
  let keyAt = left;
  for (const { name, color, values, errors = [], estimates = 0 } of series) {
    const corners = values.map((value, k) => [x(lambdas[k]), y(value)] as const);
    const bars = errors.map((error, k) =>
      polyline([x(lambdas[k]), y(values[k] - error)], [x(lambdas[k]), y(values[k] + error)]),
    );
    shapes.push(
      line(bars.join(''), color, 0.7),
      line(polyline(...corners), color, 0.7),
      line(polyline(...corners.slice(estimates)), color, 1.8),
      line(polyline([keyAt, 8], [keyAt + 12, 8]), color, 1.8),
      label(name, keyAt + 16, 8, 'start', theme.ink),
    );
    keyAt += 24 + textWidth(name, size);
  }
  return { width, height, background: theme.background, shapes };
}

/** Maps the range of some values onto pixels, holding others to its ends. */
function linear(values: number[], from: number, to: number): (value: number) => number {
  const [low = 0, high = 1] = extent(values);
  return (value) =>
    from + (to - from) * (high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5);
}
