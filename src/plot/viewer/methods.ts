import { card, copyButton, fill, h } from './dom';

/** The paragraph for a paper. It is written only while it is open, since that takes a pass over the matrix. */
export function methodsCard(write: () => string): { element: HTMLElement; show(caveat: string): void } {
  const paragraph = h('textarea.methods', { readOnly: true, rows: 14, ariaLabel: 'Methods paragraph' });
  const [note, buttons] = [h('p.hint'), h('div.buttons')];
  const details = h('details', {}, h('summary', {}, 'A paragraph for your paper'), note, paragraph, buttons);
  const rewrite = () => {
    const text = details.open ? write() : paragraph.value;
    if (text === paragraph.value) return;
    paragraph.value = text;
    fill(buttons, copyButton('Copy', paragraph));
  };
  details.ontoggle = rewrite;
  return {
    element: card('Methods', details),
    show(caveat) {
      note.textContent = caveat;
      rewrite();
    },
  };
}
