// How sure a fit is, what marks its clusters and what is outlying, in words.
import type { Outline } from './dataset';
import { countEvidence, type Findings, SURE, summariseClusters } from './findings';
import { count, some, someQuoted, withCommas } from './phrases';

const AXES = ['row', 'column'] as const;
type Axis = (typeof AXES)[number];

const CRITERIA: Record<string, string> = {
  bic: 'BIC, lower is better',
  modularity: 'modularity, higher is better',
  spread: 'share of spread explained',
  explained: 'share explained',
};

export const describeCriterion = (criterion: string): string => CRITERIA[criterion] ?? criterion;

/** A share only rises with the count, so its greatest is not the one that is taken. */
export const describeCountRule = (result: Outline['result']): string[] =>
  AXES.some((axis) => result[`${axis}Structure`]?.criterion === 'spread')
    ? [
        'More clusters always explain more, so one is added only if it gains its price (for the samples, up to 5%) or has a clear gap around it.',
      ]
    : [];

function describeCount(result: Outline['result'], axis: Axis, taken: number): string {
  const { criterion, counts } = countEvidence(result, axis);
  const near = counts.filter((each) => Math.abs(each.count - taken) <= 1);
  const values = near.map((each) => `${each.count}: ${each.value.toFixed(criterion === 'bic' ? 0 : 2)}`);
  return near.length > 1 ? ` By count (${describeCriterion(criterion)}), ${values.join(', ')}.` : '';
}

export function describeConfidence({ result }: Outline, { confidence }: Findings): string[] {
  return AXES.flatMap((axis) => {
    const labels = result[`${axis}Labels`];
    const clusters = summariseClusters(labels, confidence[`${axis}s`]);
    if (clusters.length === 1 || clusters.length === labels.length) return [];
    const sure = clusters.reduce((sum, cluster) => sum + cluster.sure, 0);
    const means = some(
      clusters.map((cluster) => cluster.confidence.toFixed(2)),
      10,
    );
    return (
      `${withCommas(sure)} of ${count(labels.length, axis)} have a confidence of ${SURE} or more (by cluster, ${means}).` +
      describeCount(result, axis, clusters.length)
    );
  });
}

export function describeOutliers({ dataset }: Pick<Outline, 'dataset'>, { outliers }: Findings): string[] {
  const cells =
    outliers.total === 0 ? 'No value is outlying.' : `Outlying values: ${withCommas(outliers.total)}.`;
  const misfits = AXES.flatMap((axis) => {
    const names = outliers[`${axis}s`].map(({ item }) => dataset[`${axis}Names`][item]);
    return names.length === 0
      ? []
      : `${count(names.length, axis)} ${names.length === 1 ? 'fits' : 'fit'} no cluster: ${someQuoted(names, 3)}.`;
  });
  return [[cells, ...misfits].join(' ')];
}
