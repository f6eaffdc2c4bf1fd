import { followSystemTheme } from '../plot/viewer/appearance';
import { button, h } from '../plot/viewer/dom';
import type { Input } from './input';
import { acceptDropsAndPastes } from './ui/sources';
import { startScreen } from './ui/start';
import { Workspace } from './workspace';

const workspace = new Workspace();
const start = startScreen(open);
const switcher = button('', () => showStart(workspace.element.hidden === false), { hidden: true });

function showStart(isShown: boolean): void {
  start.hidden = !isShown;
  workspace.element.hidden = isShown;
  switcher.hidden = false;
  switcher.textContent = isShown ? 'Back to the result' : 'Open other data';
}

function open(input: Input): void {
  showStart(false);
  workspace.open(input);
  // Whatever had the focus has just been hidden or replaced.
  workspace.element.focus({ preventScroll: true });
}

followSystemTheme();
acceptDropsAndPastes(open);
document.querySelector('.masthead')?.append(switcher);
document.body.append(h('main', {}, start, workspace.element));
