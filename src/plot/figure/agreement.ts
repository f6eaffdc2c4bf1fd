// How closely annotations follow the clusters, on one scale for classes and for measurements.
import { group, rank, rollup, sort, sum } from 'd3-array';
import type { Annotation } from '../../io/dataset';
import { isMeasurement, mostTracks } from './tracks';

type Values = Annotation['values'];

/** The sum of squares of classes, each coded as 0 and 1. */
function classScatter(values: Values): number {
  const sizes = rollup(
    values,
    ({ length }) => length,
    (value) => value,
  );
  return values.length - sum(sizes.values(), (size) => size * size) / values.length;
}

const numberScatter = (values: Values): number =>
  sum(values, (value) => Number(value) ** 2) - sum(values, Number) ** 2 / values.length;

/** The adjusted R² of the clusters, which is about 0 by chance. Measurements count by their ranks. */
function agreementOf({ values }: Annotation, labels: number[]): number {
  const items = [...values.keys()].filter((item) => values[item] !== null);
  const known = items.map((item) => values[item]);
  const [codes, scatter] = isMeasurement(known, new Set(known).size)
    ? [Array.from(rank(known as number[])), numberScatter]
    : [known, classScatter];
  const clusters = [...group(codes, (_, at) => labels[items[at]]).values()];
  const share =
    1 - sum(clusters, scatter) / (items.length - clusters.length) / (scatter(codes) / (items.length - 1));
  return clusters.length > 1 && Number.isFinite(share) ? share : 0;
}

/** They keep their order if all can be drawn. Among equals classes come first, as AnnData lists its after many measures. */
export function mostAgreeingFirst(annotations: Annotation[], labels: number[]): Annotation[] {
  if (annotations.length <= mostTracks) return annotations;
  const scores = new Map(annotations.map((annotation) => [annotation, agreementOf(annotation, labels)]));
  return sort(
    annotations,
    (annotation) => -(scores.get(annotation) ?? 0),
    ({ values }) => +values.some((value) => typeof value === 'number'),
  );
}
