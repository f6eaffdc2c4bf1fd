import type { Analysis } from '../io';
import { resultTables, type TableName } from '../io/tables';
import { newickFiles, type newickNames } from '../io/tables/trees';

type FileName =
  | TableName
  | (typeof newickNames)[number]
  | `heatmap.${'png' | 'svg' | 'pdf'}`
  | 'report.html'
  | 'result.json';

export const outputPurposes: Record<FileName, string> = {
  'heatmap.png': 'The figure',
  'heatmap.svg': 'The figure, with editable text',
  'heatmap.pdf': 'The figure, for print',
  'report.html': 'This view as one offline file',
  'rows.csv': 'The cluster of each row, and how sure it is',
  'columns.csv': 'The cluster of each column, and how sure it is',
  'markers.csv': 'What marks each cluster',
  'outliers.csv': 'The furthest values, and items that fit no cluster',
  'clusters.csv': 'The size of each cluster, and how sure it is',
  'counts.csv': 'The evidence for the numbers of clusters',
  'blocks.csv': 'The value of each bicluster',
  'fitted.csv': 'The convex fit',
  'ordered.csv': 'The matrix in drawn order',
  'ordered-normalized.csv': 'The same after normalising',
  'row-tree.csv': 'For hclust and SciPy',
  'column-tree.csv': 'For hclust and SciPy',
  'row-tree.nwk': 'For Newick readers',
  'column-tree.nwk': 'For Newick readers',
  'row-edges.csv': 'The graph that was solved on, for --row-edges',
  'column-edges.csv': 'The graph that was solved on, for --column-edges',
  'result.json': 'Everything, to open again here or with rcbc plot',
};

/** The files that an analysis has. */
export function outputNames(analysis: Analysis): FileName[] {
  const tables = [...resultTables(analysis), ...newickFiles(analysis)].map(({ name }) => name);
  return (Object.keys(outputPurposes) as FileName[]).filter(
    (name) => !/\.(csv|nwk)$/.test(name) || tables.includes(name),
  );
}

/** Holds all of the above. */
export const archiveName = 'rcbc.zip';

export type OutputName = FileName | typeof archiveName;
