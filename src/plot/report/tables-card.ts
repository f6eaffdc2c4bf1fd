import { type Cell, csvLine } from '../../io/csv';
import type { Findings } from '../../io/findings';
import { clusterRows, markerRows, outlierRows } from '../../io/tables/answers';
import { layerMemberRows, layerRows } from '../../io/tables/layers';
import { memberRows } from '../../io/tables/members';
import { newickFiles } from '../../io/tables/trees';
import type { Clustering } from '../figure/figure';
import { button, card, h, saveFile } from '../viewer/dom';
import type { Viewer } from '../viewer/viewer';

const tables: Record<string, typeof markerRows> = {
  'rows.csv': (outline, findings) => memberRows(outline, findings, 'row'),
  'columns.csv': (outline, findings) => memberRows(outline, findings, 'column'),
  'clusters.csv': clusterRows,
  'markers.csv': markerRows,
  'outliers.csv': outlierRows,
};

const layerTables = { 'layers.csv': layerRows, 'layer-members.csv': layerMemberRows };

const saveTable = (rows: Iterable<Cell[]>, name: string): void =>
  saveFile(new Blob(Array.from(rows, (cells) => csvLine(cells))), name);

/** Saves the answers for the clusters on screen, for a reader who has only the report. */
export function tablesCard(
  viewer: Viewer,
  answersFor: (result: Clustering) => Promise<Findings> | null,
): HTMLElement {
  const status = h('p.hint', { role: 'status' });
  const offers = Object.entries(tables).map(([name, rows]) =>
    button(name, async () => {
      await viewer.settled();
      const outline = viewer.screen;
      const findings = await answersFor(outline.result);
      status.textContent = findings
        ? ''
        : 'This cut has only estimates here. Go back to the fit’s own, or use rcbc plot.';
      if (findings) saveTable(rows(outline, findings), name);
    }),
  );
  const ofLayers = (viewer.screen.layering ? Object.entries(layerTables) : []).map(([name, rows]) =>
    button(name, async () => {
      await viewer.settled();
      saveTable(rows(viewer.screen), name);
    }),
  );
  const trees = newickFiles(viewer.screen).map(({ name, chunks }) =>
    button(name, () => saveFile(new Blob(chunks()), name)),
  );
  const hint = h('p.hint', {}, 'To place new samples, give result.json to rcbc assign or to the web app.');
  return card('Save', h('div.buttons', {}, ...offers, ...ofLayers, ...trees), status, hint);
}
