// The ways in: choosing, dropping and pasting, and the examples.
import { button, field, h } from '../../plot/viewer/dom';
import type { Noise } from '../../simulate';
import { noiseNames } from '../examples';
import { fromDrop, fromFiles, fromText, type Input } from '../input';

export type Open = (input: Input) => void;

export function fileButton(text: string, onFiles: (files: File[]) => void, className = ''): HTMLElement {
  const picker = h('input', { type: 'file', multiple: true, hidden: true });
  picker.onchange = () => {
    if (picker.files?.length) onFiles([...picker.files]);
    // Otherwise choosing the same file again, after mending it, would do nothing.
    picker.value = '';
  };
  return h(
    'span',
    {},
    button(text, () => picker.click(), { className }),
    picker,
  );
}

export function noiseChoice(onChange?: () => void): {
  element: HTMLElement;
  select: HTMLSelectElement & { value: Noise };
} {
  const options = Object.entries(noiseNames).map(([value, name]) => h('option', { value }, name));
  const select = h('select', { onchange: onChange }, ...options) as HTMLSelectElement & { value: Noise };
  return { element: field('Noise', select), select };
}

export const isTyping = ({ target }: Event): boolean =>
  (target as Element).matches('textarea, [type=text], [type=number], [type=search]');

/** Takes files dropped, and files or tables pasted, anywhere on the page. `files` are those that were dropped. */
export function acceptDropsAndPastes(take: (input: Input, files: File[], target: Node) => void): void {
  const showDrop = (isOver: boolean) => document.body.classList.toggle('dropping', isOver);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    showDrop(true);
  });
  addEventListener('dragleave', (event) => event.relatedTarget || showDrop(false));
  addEventListener('drop', (event) => {
    showDrop(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(fromDrop(event.dataTransfer), [...event.dataTransfer.files], event.target as Node);
  });
  addEventListener('paste', (event) => {
    const { clipboardData } = event;
    if (!clipboardData || isTyping(event)) return;
    const open: Open = (input) => take(input, [], document.body);
    // A spreadsheet copies a picture of the cells too, so text comes first. One line is a copied file's name.
    const text = clipboardData.getData('text/plain');
    if (text.trim().includes('\n')) open(fromText(text));
    else if (clipboardData.files.length > 0) open(fromFiles([...clipboardData.files]));
  });
}
