import { checkOptions } from '../../core/shared';
import type { Outline } from '../../io/dataset';
import type { HeatmapOptions } from '../../plot';
import { checkNamed, heatmapRules } from '../../plot/options';
import { button, fill, h, warningList } from '../../plot/viewer/dom';
import { figureControls } from './controls';
import { inControls } from './dialect';
import { workButton } from './download-card';
import { settingsForm } from './settings-form';

export interface FigureActions {
  dataset(): Outline['dataset'] | undefined;
  restyle(options: HeatmapOptions): void;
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
    const dataset = actions.dataset();
    if (!dataset) return;
    try {
      const options = checkOptions(form.values(), heatmapRules);
      fill(problem, warningList(checkNamed(dataset, options)));
      actions.restyle(options);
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
