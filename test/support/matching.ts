import { rollups } from 'd3-array';

/** Whether each label is the true one, with clusters paired one to one, the largest overlaps first. */
export function isRight(labels: number[], truth: number[]): boolean[] {
  const overlaps = rollups(
    labels.keys(),
    (items) => items,
    (item) => `${labels[item]} ${truth[item]}`,
  ).sort(([, a], [, b]) => b.length - a.length);
  const pairs = new Map<number, number>();
  for (const [, [item]] of overlaps)
    if (!pairs.has(labels[item]) && ![...pairs.values()].includes(truth[item]))
      pairs.set(labels[item], truth[item]);
  return labels.map((label, item) => pairs.get(label) === truth[item]);
}
