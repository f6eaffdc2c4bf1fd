import { checkOptions } from '../../core/shared';
import type { HeatmapOptions } from '../../plot';
import { heatmapRules } from '../../plot/options';
import { button, fill, h, warningList } from '../../plot/viewer/dom';
import { figureControls } from './controls';
import { inControls } from './dialect';
import { workButton } from './download-card';
import { settingsForm } from './settings-form';

export interface FigureActions {
  /** Returns warnings. */
  restyle(options: HeatmapOptions): string[];
  /** The figure as an SVG file. */
  draw(): Promise<Blob>;
}

function showPreview(svg: Blob): void {
  const src = URL.createObjectURL(svg);
  const dialog = h(
    'dialog.figure-preview',
    { ariaLabel: 'The figure' },
    button('Close', () => dialog.close()),
    h('img', { src, alt: 'The figure' }),
  );
  dialog.onclose = () => {
    dialog.remove();
    URL.revokeObjectURL(src);
  };
  document.body.append(dialog);
  dialog.showModal();
}

/** The settings of the figure's files. They outlast a fit, and the heatmap on screen follows those that it can. */
export function figurePanel(actions: FigureActions) {
  const problem = h('div', { role: 'alert' });
  const form = settingsForm<HeatmapOptions>(figureControls, apply);
  function apply(): void {
    try {
      fill(problem, warningList(actions.restyle(checkOptions(form.values(), heatmapRules)).map(inControls)));
    } catch (error) {
      fill(problem, warningList([inControls((error as Error).message)]));
    }
  }
  const preview = workButton('Preview', async () => showPreview(await actions.draw()), problem);
  return {
    element: h('details', {}, h('summary', {}, 'Figure'), form.element, preview, problem),
    values: form.values,
    apply,
  };
}
