import { button, h } from '../../plot/viewer/dom';
import { type ExampleName, examples } from '../examples';
import { fromExample, fromFiles, fromText } from '../input';
import { fileButton, noiseChoice, type Open } from './sources';

/** The first screen: bring a table, or pick an example. */
export function startScreen(open: Open): HTMLElement {
  const noise = noiseChoice();
  const exampleButtons = Object.entries(examples).map(([name, { title, description }]) =>
    h(
      'button',
      { type: 'button', onclick: () => open(fromExample(name as ExampleName, noise.select.value)) },
      h('b', {}, title),
      ' ',
      h('span.hint', {}, description),
    ),
  );
  const pasted = h('textarea', {
    rows: 5,
    wrap: 'off',
    required: true,
    spellcheck: false,
    ariaLabel: 'Table to paste',
  });
  const usePasted = button('Use this table', () => pasted.reportValidity() && open(fromText(pasted.value)));

  return h(
    'section.start',
    {},
    h('h1', {}, 'Find the blocks in your table'),
    h(
      'p',
      {},
      'rcbc groups rows and columns at the same time. Outliers and missing values do not throw it off, and there is nothing to tune.',
    ),
    h(
      'div.dropzone',
      {},
      fileButton('Choose a file', (files) => open(fromFiles(files)), 'primary'),
      h('p', {}, 'or drop it anywhere on this page'),
      h(
        'p.hint',
        {},
        'CSV, Excel, h5ad, 10x, loom, Parquet, NumPy, MATLAB, GEO and more. A saved result.json opens too.',
      ),
      h('details', {}, h('summary', {}, 'Paste from a spreadsheet'), pasted, usePasted),
    ),
    h('div.examples-heading', {}, h('h2', {}, 'Or try an example'), noise.element),
    h('div.examples', {}, ...exampleButtons),
  );
}
