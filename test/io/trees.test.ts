import { expect, test } from 'vitest';
import { newick, resultTables } from '../../src/io';
import { simulated } from '../plot/analyses';

function threeLeaves() {
  const analysis = simulated({ rows: 3, columns: 4, rowClusters: 1 });
  analysis.dataset.rowNames = ['a', "5' end", 'c_d'];
  analysis.result.rowTree = { left: [2, 1], right: [0, 3], height: [1, Number.POSITIVE_INFINITY] };
  return analysis;
}

test('Newick quotes what it must, and a root that never fused lies above the rest', () => {
  expect(newick(threeLeaves(), 'rows')).toBe("('5'' end':2,(c_d:1,a:1):1);\n");
});

test("a tree's table is a linkage matrix beside hclust's merge, and marks estimates", () => {
  const { chunks } = resultTables(threeLeaves()).find(({ name }) => name === 'row-tree.csv');
  expect([...chunks()].join('')).toBe(
    'left,right,height,size,merge1,merge2,estimated\n2,0,1,2,-3,-1,TRUE\n1,3,2,3,-2,1,FALSE\n',
  );
});

test('a tree deeper than the call stack is written', () => {
  expect(newick(simulated({ rows: 50_000, columns: 4 }), 'rows').split(',')).toHaveLength(50_000);
});
