import { sizeOf } from '../core/shared';
import { limits } from '../io/limits';
import type { SavedResult } from '../io/saved/format';
import { matrixTableNames, resultTables, type TableName } from '../io/tables';
import { reportingFiles, type reportingNames } from '../io/tables/reporting';
import { newickFiles, type newickNames } from '../io/tables/trees';
import { type FigureName, figuresOf } from '../plot/file-names';

type FileName =
  TableName | (typeof newickNames)[number] | (typeof reportingNames)[number] | FigureName | 'result.json';

export const outputPurposes: Record<FileName, string> = {
  'heatmap.png': 'The figure',
  'heatmap.svg': 'The figure, with editable text',
  'heatmap.pdf': 'The figure, for print',
  'profiles.svg': 'How each cluster of features runs across the samples',
  'profiles.pdf': 'The same, for print',
  'profiles.csv': 'The numbers in the profiles',
  'layers.png': 'A small heatmap of each layer',
  'layers.svg': 'The same, with editable text',
  'layers.pdf': 'The same, for print',
  'report.html': 'This view as one offline file',
  'methods.txt': 'A paragraph for your paper',
  'rows.csv': 'The cluster of each row, and how sure it is',
  'columns.csv': 'The cluster of each column, and how sure it is',
  'markers.csv': 'What marks each cluster',
  'layers.csv': 'Each layer, and the cluster and annotation that it matches',
  'layer-members.csv': 'The rows and columns of each layer',
  'outliers.csv': 'The furthest values, and items that fit no cluster',
  'clusters.csv': 'The size of each cluster, and how sure it is',
  'stability.csv': 'How each cluster holds when the data is resampled',
  'cross-tables.csv': 'The clusters against each annotation',
  'counts.csv': 'The evidence for the numbers of clusters',
  'validation.csv': 'The cross-validation curve',
  'blocks.csv': 'The value of each bicluster',
  'fitted.csv': 'The convex fit',
  'ordered.csv': 'The matrix in drawn order',
  'ordered-normalized.csv': 'The same after normalising',
  'entries.csv': 'Each observed entry, with its clusters and its fitted value',
  'row-tree.csv': 'For hclust and SciPy',
  'column-tree.csv': 'For hclust and SciPy',
  'row-tree.nwk': 'For Newick readers',
  'column-tree.nwk': 'For Newick readers',
  'row-edges.csv': 'The graph that was solved on, for --row-edges',
  'column-edges.csv': 'The graph that was solved on, for --column-edges',
  'result.json': 'Everything, to open again here or with rcbc plot',
};

/** The files that an analysis has, or will have once its stability is measured. */
export function outputNames(analysis: SavedResult, willMeasure = false): FileName[] {
  const tables = [...resultTables(analysis), ...newickFiles(analysis), ...reportingFiles(analysis)].map(
    ({ name }) => name,
  );
  const names = [...tables, ...figuresOf(analysis), 'result.json', willMeasure && 'stability.csv'];
  const isUnfilled = (name: string) =>
    matrixTableNames.includes(name) && sizeOf(analysis.dataset.matrix) > limits.cells;
  return (Object.keys(outputPurposes) as FileName[]).filter(
    (name) => names.includes(name) && !isUnfilled(name),
  );
}

/** Holds all of the above. */
export const archiveName = 'rcbc.zip';

export type OutputName = FileName | typeof archiveName;
