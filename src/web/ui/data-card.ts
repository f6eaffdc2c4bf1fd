import type { PrepareSettings } from '../../io';
import type { ReadSettings } from '../../io/read-options';
import { button, card, fill, h, showDialog, warningList } from '../../plot/viewer/dom';
import { fromExample } from '../input';
import type { State } from '../state';
import { isPreparedAlready, type Recipe, type Work } from '../work';
import { prepareControls, readControls } from './controls';
import { inControls } from './dialect';
import { previewTable } from './preview';
import { settingsForm } from './settings-form';
import { fileButton, noiseChoice, type Open } from './sources';

export interface DataActions {
  open: Open;
  revise(change: Partial<Recipe>): void;
  goTo(state: State): void;
}

/** Settings that cannot be changed stay in view, with the reason. */
function section(title: string, form: HTMLFormElement) {
  const reason = h('p.hint');
  return {
    element: h('details', {}, h('summary', {}, title), reason, form),
    lock(why: string): void {
      reason.textContent = why;
      for (const fields of form.querySelectorAll('fieldset')) fields.disabled = why !== '';
    },
  };
}

const AS_SAVED = 'As it was for the saved result. To change it, open the table itself.';

/** What was read, and the settings that change it. */
export function dataCard({ open, revise, goTo }: DataActions) {
  let work: Work;
  let whole: State | undefined;
  const reading = settingsForm<ReadSettings>(readControls, (read) => revise({ read }));
  const preparing = settingsForm<PrepareSettings>(prepareControls, (prepare) => revise({ prepare }));
  const sections = {
    read: section('Reading', reading.element),
    prepare: section('Preparation', preparing.element),
  };
  const [name, account, sheetList] = [h('b.name'), h('div.account', { role: 'status' }), h('div.sheets')];
  const noise = noiseChoice(() => {
    const { input } = work.recipe;
    if (input.kind === 'example') open(fromExample(input.example, noise.select.value));
  });
  const example = h('div.account');
  const back = button('Back to all clusters', () => whole && goTo(whole));
  const table = button(
    'Show the table as read',
    () => work.asRead && showDialog('The table as read', null, previewTable(work.asRead.dataset, 100, 50)),
  );
  const annotations = h(
    'details',
    {},
    h('summary', {}, 'Annotations'),
    h('p.hint', {}, 'A table with row or column names in one column. Its other columns become tracks.'),
    sheetList,
    fileButton('Add annotations', (files) => revise({ sheets: [...work.recipe.sheets, ...files] })),
  );
  const sheetLine = (sheet: File) =>
    h(
      'p',
      {},
      sheet.name,
      ' ',
      button('Remove', () => revise({ sheets: work.recipe.sheets.filter((each) => each !== sheet) }), {
        ariaLabel: `Remove ${sheet.name}`,
      }),
    );
  let told = '';
  return {
    element: card(
      'Data',
      name,
      back,
      account,
      table,
      example,
      h('div.options', {}, sections.read.element, sections.prepare.element, annotations),
    ),
    annotations,
    show(next: Work, around: { whole: State | undefined; hasFailed: boolean }): void {
      const { recipe, asRead, prepared, joined, fit } = next;
      const { input, parts } = recipe;
      if (recipe.sheets !== work?.recipe.sheets) fill(sheetList, ...recipe.sheets.map(sheetLine));
      [work, whole] = [next, around.whole];
      name.textContent = input.name;
      const accounts = [prepared ?? asRead, joined];
      const notes = accounts.flatMap((each) => each?.notes ?? []).map(inControls);
      const warnings = [...accounts, fit].flatMap((each) => each?.warnings ?? []).map(inControls);
      // A screen reader would say it all again.
      if (told !== [notes, warnings].join())
        fill(account, ...notes.map((note) => h('p.hint', {}, note)), warningList(warnings));
      told = [notes, warnings].join();
      [back.hidden, table.hidden] = [!whole, !asRead];
      table.textContent = `Show the table as ${input.kind === 'saved' ? 'saved' : 'read'}`;
      if (input.kind === 'example') noise.select.value = input.noise;
      if (example.hasChildNodes() !== (input.kind === 'example'))
        fill(example, input.kind === 'example' && noise.element);
      reading.show(recipe.read, input);
      preparing.show(recipe.prepare, input);
      sections.read.element.hidden = input.kind === 'example';
      sections.read.element.open ||= around.hasFailed && !asRead;
      sections.read.lock(
        input.kind === 'saved' ? AS_SAVED : parts.length > 0 ? 'To change it, go back to all clusters.' : '',
      );
      sections.prepare.lock(isPreparedAlready(next) ? AS_SAVED : '');
    },
  };
}
