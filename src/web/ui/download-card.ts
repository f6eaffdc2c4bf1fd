import { button, card, fill, h, saveFile, warningList } from '../../plot/viewer/dom';
import { archiveName, type OutputName, type outputNames, outputPurposes } from '../output-names';
import { inControls } from './dialect';

/** A button that shows that it is at work, and puts any failure in `problem`. */
export function workButton(
  text: string,
  work: () => Promise<void>,
  problem: HTMLElement,
  title = '',
): HTMLElement {
  const control = button(
    text,
    async () => {
      if (control.ariaBusy) return;
      control.ariaBusy = 'true';
      fill(problem);
      await work().catch(({ message }: Error) => {
        fill(problem, warningList([inControls(message)]));
        problem.scrollIntoView({ block: 'nearest' });
      });
      control.ariaBusy = null;
    },
    { title },
  );
  return control;
}

/** A button for each of the command's output files. */
export function downloadCard(make: (name: OutputName) => Promise<Blob>) {
  const problem = h('div', { role: 'alert' });
  const raw = h('input', { type: 'checkbox' });
  const buttonFor = (name: OutputName, text: string, title: string) =>
    workButton(text, async () => saveFile(await make(name), name), problem, title);
  const list = h('div.downloads');
  const element = card(
    'Download',
    list,
    h('label.tick', { title: 'No apostrophe before a name such as +Dox' }, raw, 'Raw names, for scripts'),
    problem,
  );
  let offered = '';
  return {
    element,
    rawNames: () => raw.checked,
    offer(names: ReturnType<typeof outputNames>): void {
      // A button that is at work, or has the focus, should stay.
      if (offered === names.join()) return;
      offered = names.join();
      const each = names.map((name) => buttonFor(name, name, outputPurposes[name]));
      fill(list, ...each, buttonFor(archiveName, 'All as a zip', 'All these files'));
      fill(problem);
    },
  };
}
