import { followSystemTheme } from '../plot/viewer/appearance';
import { button, h } from '../plot/viewer/dom';
import type { Input } from './input';
import { acceptDropsAndPastes, isTyping } from './ui/sources';
import { startScreen } from './ui/start';
import { Workspace } from './workspace';

const workspace = new Workspace();
const start = startScreen(open);
const switcher = button('', () => showStart(workspace.element.hidden === false), { hidden: true });

function showStart(isShown: boolean): void {
  start.hidden = !isShown;
  workspace.element.hidden = workspace.steps.hidden = isShown;
  switcher.hidden = false;
  switcher.textContent = isShown ? 'Back to the result' : 'Open other data';
}

function open(input: Input): void {
  showStart(false);
  workspace.session.open(input);
  // Whatever had the focus has just been hidden or replaced.
  workspace.element.focus({ preventScroll: true });
}

followSystemTheme();
acceptDropsAndPastes((input, files, target) =>
  workspace.element.hidden ? open(input) : workspace.drop(input, files, target),
);
addEventListener('keydown', (event) => {
  const key = event.key.toLowerCase();
  if (
    !(event.ctrlKey || event.metaKey) ||
    !['z', 'y'].includes(key) ||
    isTyping(event) ||
    workspace.element.hidden
  )
    return;
  event.preventDefault();
  if (key === 'y' || event.shiftKey) workspace.session.redo();
  else workspace.session.undo();
});
addEventListener('beforeunload', (event) => workspace.hasUnsavedFit && event.preventDefault());
document.querySelector('.masthead')?.append(workspace.steps, switcher);
document.body.append(h('main', {}, start, workspace.element));
