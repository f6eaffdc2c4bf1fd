import { button, card, fill, h, warningList } from '../../plot/viewer/dom';
import { archiveName, type OutputName, outputNames, outputPurposes } from '../output-names';

/** A button for each of the command's output files. */
export function downloadCard(make: (name: OutputName) => Promise<Blob>): HTMLElement {
  const problem = h('div', { role: 'alert' });
  const offer = (name: OutputName, text: string, title: string) => {
    const control = button(
      text,
      async () => {
        if (control.ariaBusy) return;
        control.ariaBusy = 'true';
        fill(problem);
        try {
          save(await make(name), name);
        } catch (error) {
          fill(problem, warningList([(error as Error).message]));
        }
        control.ariaBusy = null;
      },
      { title },
    );
    return control;
  };
  const each = outputNames.map((name) => offer(name, name, outputPurposes[name]));
  return card(
    'Download',
    h('div.downloads', {}, ...each, offer(archiveName, 'All as a zip', 'All eight files')),
    problem,
  );
}

function save(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  h('a', { href, download: name }).click();
  // The browser reads the blob some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
