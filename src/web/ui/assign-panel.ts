import { assignmentRows, type NamedAssignment } from '../../io/assign';
import { csvLine } from '../../io/csv';
import { button, fill, h, saveFile, warningList } from '../../plot/viewer/dom';
import { inControls } from './dialect';
import { fileButton } from './sources';

const mostShown = 30;

function describe(placed: NamedAssignment): (HTMLElement | null)[] {
  const rows = assignmentRows(placed);
  const line = (tag: 'th' | 'td', cells: string[]) => h('tr', {}, ...cells.map((text) => h(tag, {}, text)));
  const lines = rows
    .slice(1, mostShown + 1)
    .map(([name, cluster, confidence]) =>
      line('td', [String(name), String(cluster ?? 'none'), Number(confidence).toFixed(2)]),
    );
  return [
    ...placed.notes.map((note) => h('p.hint', {}, note)),
    warningList(placed.warnings),
    h('table.placed', {}, line('th', ['Name', 'Cluster', 'Confidence']), ...lines),
    button('assigned.csv', () => saveFile(new Blob(rows.map((cells) => csvLine(cells))), 'assigned.csv')),
  ];
}

/** Places the items of another file in the clusters on screen. */
export function assignPanel(place: (files: File[]) => Promise<NamedAssignment>): {
  element: HTMLElement;
  clear(): void;
} {
  const outcome = h('div.account', { role: 'status' });
  async function onFiles(files: File[]): Promise<void> {
    fill(outcome, h('p.hint', {}, 'Placing…'));
    const shown = await place(files).then(describe, ({ message }: Error) => [
      warningList([inControls(message)]),
    ]);
    fill(outcome, ...shown);
  }
  return {
    element: h(
      'details',
      {},
      h('summary', {}, 'New samples'),
      h(
        'p.hint',
        {},
        'A table like the fitted one, with other samples. It is matched by name, and may have gaps. If batches were removed, choose its sample sheet with it.',
      ),
      fileButton('Place a file', onFiles),
      outcome,
    ),
    clear: () => fill(outcome),
  };
}
