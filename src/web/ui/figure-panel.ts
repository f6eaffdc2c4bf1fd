import type { HeatmapOptions } from '../../plot';
import { fill, h, showDialog, warningList } from '../../plot/viewer/dom';
import { figureControls } from './controls';
import { inControls } from './dialect';
import { workButton } from './download-card';
import { settingsForm } from './settings-form';

export interface FigureActions {
  restyle(options: HeatmapOptions): void;
  /** The figure as an SVG file. */
  draw(): Promise<Blob>;
}

function showPreview(svg: Blob): void {
  const src = URL.createObjectURL(svg);
  showDialog('The figure', () => URL.revokeObjectURL(src), h('img', { src, alt: 'The figure' }));
}

/** The settings of the figure's files. The heatmap on screen follows those that it can. */
export function figurePanel(actions: FigureActions) {
  const [failure, warnings] = [h('div', { role: 'alert' }), h('div', { role: 'alert' })];
  const form = settingsForm<HeatmapOptions>(figureControls, actions.restyle);
  const preview = workButton('Preview', async () => showPreview(await actions.draw()), failure);
  let latest: Promise<string[]>;
  return {
    // The warnings are outside, so that they show while it is closed.
    element: h(
      'div',
      {},
      h('details', {}, h('summary', {}, 'Figure'), form.element, preview, failure),
      warnings,
    ),
    show: form.show,
    async warn(known: string[], later: Promise<string[]>): Promise<void> {
      latest = later;
      fill(warnings, warningList(known.map(inControls)));
      const more = await later;
      if (latest === later && more.length > 0)
        fill(warnings, warningList([...known, ...more].map(inControls)));
    },
  };
}
