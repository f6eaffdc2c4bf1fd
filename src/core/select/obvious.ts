// A handful of items cannot pass a test against noise, yet their groups can be plain to the eye.
import type { Cells } from '../backend/backend';
import { emptyGraph } from '../backend/graph';
import { components } from '../graph/components';
import type { Partition } from '../math/partition';
import { mean } from '../math/robust';

/** How many times longer than any link within a group the gap between groups must be. */
const LEAST_RATIO = 3;
/** In robust scales, so that an outlier does not make a group. */
const MOST_DIFFERENCE = 2;

function distance({ data, columns }: Cells, a: number, b: number): number {
  const differences = Array.from({ length: columns }, (_, at) =>
    Math.abs(data[a * columns + at] - data[b * columns + at]),
  );
  const shared = differences.filter((difference) => !Number.isNaN(difference));
  return shared.length > 0
    ? mean(shared.map((difference) => Math.min(difference, MOST_DIFFERENCE)))
    : MOST_DIFFERENCE;
}

/** The coarsest single-linkage groups of the rows that stand well apart, if there are any. */
export function obviousGroups(items: Cells): Partition | undefined {
  const graph = emptyGraph(items.rows, (items.rows * (items.rows - 1)) / 2);
  for (let a = 0, edge = 0; a < items.rows; a++) {
    for (let b = 0; b < a; b++, edge++)
      [graph.from[edge], graph.to[edge], graph.weights[edge]] = [a, b, distance(items, a, b)];
  }
  let found: Partition | undefined;
  let last: { groups: Partition; link: number } | undefined;
  for (const link of graph.weights.toSorted()) {
    const groups = components(
      graph,
      Uint8Array.from(graph.weights, (length) => Number(length <= link)),
    );
    if (groups.count === last?.groups.count) continue;
    // One close pair among many is chance.
    if (last && link > LEAST_RATIO * last.link && 3 * last.groups.count <= 2 * items.rows)
      found = last.groups;
    last = { groups, link };
  }
  return found;
}
