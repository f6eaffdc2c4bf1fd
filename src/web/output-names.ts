export const outputPurposes = {
  'heatmap.png': 'The figure',
  'heatmap.svg': 'The figure, with editable text',
  'rows.csv': 'The cluster of each row',
  'columns.csv': 'The cluster of each column',
  'blocks.csv': 'The value of each bicluster',
  'fitted.csv': 'The convex fit',
  'report.html': 'This view as one offline file',
  'result.json': 'Everything, to open again here or with rcbc plot',
};

export const outputNames = Object.keys(outputPurposes) as (keyof typeof outputPurposes)[];

/** Holds all of the above. */
export const archiveName = 'rcbc.zip';

export type OutputName = keyof typeof outputPurposes | typeof archiveName;
