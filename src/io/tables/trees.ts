// A merge tree as SciPy's linkage, R's hclust and Newick have it.
import { type MergeTree, oneOf, quote, refuseOption } from '../../core/shared';
import type { Cell } from '../csv';
import type { Outline } from '../dataset';
import { isEstimate } from '../describe-fit';

/** Finite and strictly rising, so that every reader cuts the tree as `cut` does. */
function risingHeights({ height }: MergeTree): number[] {
  const top = height.reduce((most, each) => (Number.isFinite(each) ? Math.max(most, each) : most), 0) || 1;
  let below = 0;
  return height.map((each) => {
    below = Math.max(Number.isFinite(each) ? each : 2 * top, below + 1e-12 * top);
    return below;
  });
}

/** The first four columns are a linkage matrix. The next two are hclust's `merge`. */
export function* treeRows(result: Outline['result'], axis: 'row' | 'column'): Generator<Cell[]> {
  yield ['left', 'right', 'height', 'size', 'merge1', 'merge2', 'estimated'];
  const tree = result[`${axis}Tree`];
  if (!tree) return;
  const leaves = tree.left.length + 1;
  const sizes = new Int32Array(2 * leaves).fill(1);
  const inR = (node: number) => (node < leaves ? -1 - node : 1 + node - leaves);
  for (const [merge, height] of risingHeights(tree).entries()) {
    const [left, right] = [tree.left[merge], tree.right[merge]];
    sizes[leaves + merge] = sizes[left] + sizes[right];
    const estimated = isEstimate(result, tree.height[merge]) ? 'TRUE' : 'FALSE';
    yield [left, right, height, sizes[leaves + merge], inR(left), inR(right), estimated];
  }
}

const asLabel = (name: string): string =>
  /^[^\s()[\]':;,"]+$/.test(name) ? name : `'${name.replace(/[\r\n]/g, ' ').replaceAll("'", "''")}'`;

/**
 * An axis's tree in Newick's format, with its leaves in drawn order. A node lies at the λ of its merge, which
 * is an estimate below the result's `pathSolvedFrom`, or if that is null.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * newick({ dataset, result: await bicluster(dataset.matrix) }, 'columns'); // '(a:…,b:…);'
 */
export function newick({ dataset, result }: Outline, axis: 'rows' | 'columns'): string {
  const [isAxis, expected] = oneOf('rows', 'columns');
  if (!isAxis(axis)) refuseOption(`The axis is ${quote(axis)}, but must be ${expected}.`);
  const kind = axis === 'rows' ? 'row' : 'column';
  const [tree, names] = [result[`${kind}Tree`], dataset[`${kind}Names`]];
  if (!tree)
    refuseOption(
      `This result has no ${kind} tree. It was fitted at one λ, or its ${axis} were not clustered.`,
    );
  const heights = risingHeights(tree);
  const heightOf = (node: number) => heights[node - names.length] ?? 0;
  const parts: string[] = [];
  // A stack, since a tree can be deeper than calls may nest.
  const waiting: (number | string)[] = [';\n', 2 * names.length - 2];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    if (typeof next === 'string') parts.push(next);
    else if (next < names.length) parts.push(asLabel(names[next]));
    else {
      const height = heightOf(next);
      const branch = (child: number) => [`:${Number((height - heightOf(child)).toPrecision(12))}`, child];
      waiting.push(
        ')',
        ...branch(tree.right[next - names.length]),
        ',',
        ...branch(tree.left[next - names.length]),
        '(',
      );
    }
  }
  return parts.join('');
}

const NEWICK_FILES = { 'row-tree.nwk': 'rows', 'column-tree.nwk': 'columns' } as const;

export const newickNames = Object.keys(NEWICK_FILES) as (keyof typeof NEWICK_FILES)[];

/** A file for each tree that there is. */
export const newickFiles = (outline: Outline): { name: string; chunks(): string[] }[] =>
  newickNames
    .filter((name) => outline.result[name === 'row-tree.nwk' ? 'rowTree' : 'columnTree'])
    .map((name) => ({ name, chunks: () => [newick(outline, NEWICK_FILES[name])] }));
