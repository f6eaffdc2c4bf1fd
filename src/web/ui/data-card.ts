import type { PrepareSettings } from '../../io';
import type { ReadSettings } from '../../io/read-options';
import { card, fill, h, warningList } from '../../plot/viewer/dom';
import type { Described } from '../background/tasks';
import { fromExample, type Input } from '../input';
import { prepareControls, readControls } from './controls';
import { inControls } from './dialect';
import { settingsForm } from './settings-form';
import { fileButton, noiseChoice, type Open } from './sources';

export interface DataActions {
  open: Open;
  read(): void;
  prepare(): void;
  annotate(files: File[]): void;
}

/** What was read from one input, and the settings that change it. */
export function dataCard(input: Input, actions: DataActions) {
  const reading = settingsForm<ReadSettings>(readControls, actions.read);
  const preparing = settingsForm<PrepareSettings>(prepareControls, actions.prepare);
  const readingOptions = h(
    'details',
    { hidden: input.kind !== 'table' && input.kind !== 'folder' },
    h('summary', {}, 'Reading'),
    reading.element,
  );
  const account = h('div.account', { role: 'status' });
  const annotate = (files: File[]) => {
    input.annotations.push(...files);
    actions.annotate(files);
  };
  return {
    element: card(
      'Data',
      h('b.name', {}, input.name),
      account,
      input.kind === 'example' && exampleNoise(input, actions.open),
      h(
        'div.options',
        {},
        readingOptions,
        h('details', {}, h('summary', {}, 'Preparation'), preparing.element),
        h(
          'details',
          {},
          h('summary', {}, 'Annotations'),
          h('p.hint', {}, 'A table with row or column names in one column. Its other columns become tracks.'),
          fileButton('Add annotations', annotate),
        ),
      ),
    ),
    readSettings: reading.values,
    prepareSettings: preparing.values,
    describe(described: Omit<Described, 'dataset'> | null): void {
      fill(
        account,
        ...(described?.notes ?? []).map((note) => h('p.hint', {}, inControls(note))),
        warningList(described?.warnings.map(inControls) ?? []),
      );
    },
    offerReadingOptions(): void {
      readingOptions.open = true;
    },
  };
}

function exampleNoise({ example, noise }: Input & { kind: 'example' }, open: Open): HTMLElement {
  const { element, select } = noiseChoice(() => open(fromExample(example, select.value)));
  select.value = noise;
  return element;
}
