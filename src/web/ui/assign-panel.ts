import { assignmentRows, type NamedAssignment } from '../../io/assign';
import { lineWriter } from '../../io/csv';
import { fill, h, saveFile, warningList } from '../../plot/viewer/dom';
import { inControls } from './dialect';
import { workButton } from './download-card';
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
    ...placed.notes.map((note) => h('p.hint', {}, inControls(note))),
    warningList(placed.warnings.map(inControls)),
    h('table.placed', {}, line('th', ['Name', 'Cluster', 'Confidence']), ...lines),
  ];
}

type Place = (files: File[]) => Promise<NamedAssignment>;

interface AssignActions {
  choose(files: File[]): void;
  place: Place;
  rawNames(): boolean;
}

/** Places the items of another file in the clusters on screen. */
export function assignPanel(actions: AssignActions) {
  const outcome = h('div.account', { role: 'status' });
  const failure = h('div', { role: 'alert' });
  let placed: File[] = [];
  let latest: unknown;
  const save = workButton(
    'assigned.csv',
    async () => {
      const rows = assignmentRows(await actions.place(placed));
      saveFile(new Blob(rows.map((cells) => lineWriter(actions.rawNames())(cells))), 'assigned.csv');
    },
    failure,
  );
  const element = h(
    'details',
    {},
    h('summary', {}, 'New samples'),
    h(
      'p.hint',
      {},
      'A table like the fitted one, with other samples. It is matched by name, and may have gaps. If batches were removed, choose its sample sheet with it.',
    ),
    fileButton('Place a file', actions.choose),
    outcome,
    save,
    failure,
  );
  return {
    element,
    async show(files: File[], place: Place): Promise<void> {
      element.open ||= files !== placed && files.length > 0;
      [placed, latest, save.hidden] = [files, undefined, files.length === 0];
      fill(failure);
      fill(outcome, files.length > 0 && h('p.hint', {}, 'Placing…'));
      if (files.length === 0) return;
      const placing = place(files).then(describe, ({ message }: Error) => [
        warningList([inControls(message)]),
      ]);
      latest = placing;
      const lines = await placing;
      if (latest === placing) fill(outcome, ...lines);
    },
  };
}
