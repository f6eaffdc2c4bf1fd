// How sure a fit is, what marks its clusters and what is outlying, in words.
import { quote } from '../core/shared';
import type { CrossTable } from './cross-tables';
import type { Outline } from './dataset';
import { type Findings, SURE, summariseClusters } from './findings';
import { clustersNamed, count, some, someQuoted, withCommas } from './phrases';

const AXES = ['row', 'column'] as const;

const CRITERIA: Record<string, string> = {
  bic: 'BIC, lower is better',
  mixture: 'misfit plus its price, lower is better',
  modularity: 'modularity, higher is better',
  spread: 'share explained less its price',
  explained: 'share explained',
  'held-out': 'held-out loss, lower is better',
};

const RULES = {
  'held-out':
    'The loss on held-out ratings is shown as a share of that with one cluster. More clusters are taken only if they lower it by more than chance would, and none of them is tiny.',
  spread:
    'An axis that is clustered by its spread takes the count whose share explained, less a price for each border that has no gap, is greatest. If its clusters have no gaps, the cuts that are nearly as good vote, and the one most like the rest is taken. Groups with a clear gap around them are never joined.',
  explained:
    'More groups of features always explain more, so one is added only if it gains its price, or has a clear gap around it.',
};

export const describeCriterion = (criterion: string): string => CRITERIA[criterion] ?? criterion;

/** Why the count that was taken need not be where its curve is highest. */
export const describeCountRule = (result: Outline['result']): string[] =>
  Object.entries(RULES)
    .filter(([criterion]) => AXES.some((axis) => result[`${axis}Structure`]?.criterion === criterion))
    .map(([, rule]) => rule);

export function describeConfidence({ result }: Outline, { confidence }: Findings): string[] {
  return AXES.flatMap((axis) => {
    const labels = result[`${axis}Labels`];
    const clusters = summariseClusters(labels, confidence[`${axis}s`]);
    if (clusters.length === 1 || clusters.length === labels.length) return [];
    const sure = clusters.reduce((sum, cluster) => sum + cluster.sure, 0);
    return `${withCommas(sure)} of ${count(labels.length, axis)} have a confidence of ${SURE} or more.`;
  });
}

export const describeFlat = ({ result }: Outline, { flat }: Findings): string[] =>
  AXES.flatMap((axis, at) => {
    const labels = flat[`${axis}s`];
    if (labels.length === 0) return [];
    const items = result[`${axis}Labels`].filter((label) => labels.includes(label)).length;
    return `Flat, with hardly a difference between the ${AXES[1 - at]} clusters: ${clustersNamed(axis, labels)} (${count(items, axis)}).`;
  });

export function describeOutliers({ dataset }: Pick<Outline, 'dataset'>, { outliers }: Findings): string[] {
  const values =
    outliers.total === 0 ? 'No value is outlying.' : `Outlying values: ${withCommas(outliers.total)}.`;
  const misfits = AXES.flatMap((axis) => {
    const names = outliers[`${axis}s`].map(({ item }) => dataset[`${axis}Names`][item]);
    return names.length === 0
      ? []
      : `${count(names.length, axis)} ${names.length === 1 ? 'fits' : 'fit'} no cluster: ${someQuoted(names, 3)}.`;
  });
  return [[values, ...misfits].join(' ')];
}

/** The annotations that agree most come first. */
export const describeAgreement = (tables: CrossTable[]): string[] =>
  AXES.flatMap((axis) => {
    const scores = tables
      .flatMap(({ annotation, agreement, ...table }) =>
        table.axis === axis && agreement !== null ? { annotation, agreement } : [],
      )
      .sort((a, b) => b.agreement - a.agreement)
      .map(
        ({ annotation, agreement }) =>
          `${quote(annotation)} ${agreement.toFixed(2).replace('-0.00', '0.00')}`,
      );
    return scores.length > 0
      ? `Agreement of the ${axis} clusters with annotations (1 is exact, 0 is chance): ${some(scores)}.`
      : [];
  });

/** A weaker effect than this can point either way by chance. */
const NOTABLE_EFFECT = 0.5;

export function describeMarkerNotes({ markers }: Findings): string[] {
  const all = [...markers.rows, ...markers.columns].flat();
  const noted = all.filter(({ note, only, effect }) => note && !only && Math.abs(effect) >= NOTABLE_EFFECT);
  if (noted.length === 0) return [];
  return [
    `For ${count(noted.length, 'marker')}, the typical values in the input point the other way. The column "note" of markers.csv says why.`,
  ];
}

export const describeOnlyIn = ({ dataset, result }: Outline, { markers }: Findings): string[] =>
  AXES.flatMap((axis, at) =>
    result.samples === `${axis}s`
      ? markers[`${axis}s`].flatMap((found, label) => {
          const names = found
            .filter(({ only }) => only === 'inside')
            .map(({ item }) => dataset[`${AXES[1 - at]}Names`][item]);
          return names.length > 0
            ? `Markers seen only in ${clustersNamed(axis, [label])}: ${someQuoted(names, 3)}.`
            : [];
        })
      : [],
  );
