// The controls above and below the heatmap.
import { count } from '../../io/phrases';
import { barelySeenOf } from '../figure/arrangement';
import { axisKinds } from '../figure/axis';
import { type Clustering, panelTitles } from '../figure/figure';
import type { Values } from '../figure/values';
import type { ReportOptions } from '../options';
import { button, h, segments } from './dom';
import { type Stage, zoomStep } from './stage';

export function switches(result: Clustering, restyle: (change: ReportOptions) => void) {
  const { blocks, fitted } = panelTitles;
  const fit = segments<'blocks' | 'fitted'>('Beside the data', { blocks, fitted }, 'blocks', (chosen) =>
    restyle({ fit: chosen }),
  );
  const values = segments<Values>(
    'Values',
    { normalized: 'Normalised', original: 'Original' },
    'normalized',
    (chosen) => restyle({ values: chosen }),
  );
  const tick = (option: 'barelySeen' | 'toScale', text: string) => {
    const box = h('input', { type: 'checkbox', onchange: () => restyle({ [option]: box.checked }) });
    return { box, label: h('label.tick', {}, box, text) };
  };
  const faint = axisKinds.flatMap((kind) => {
    const { length } = barelySeenOf(result, kind);
    return length > 0 ? count(length, `barely seen ${kind}`) : [];
  });
  const [barelySeen, toScale] = [
    tick('barelySeen', `Draw ${faint.join(' and ')}`),
    tick('toScale', 'Draw to scale'),
  ];
  return {
    fit: fit.element,
    values: values.element,
    ticks: [faint.length > 0 && barelySeen.label, toScale.label],
    show(style: ReportOptions & { values: Values }, isCompressed: boolean): void {
      fit.choose(style.fit ?? 'blocks');
      values.choose(style.values);
      barelySeen.box.checked = Boolean(style.barelySeen);
      toScale.box.checked = Boolean(style.toScale);
      toScale.label.hidden = !style.toScale && !isCompressed;
    },
  };
}

export function zoomButtons(stage: Stage): HTMLElement {
  const zoom = (text: string, name: string, factor: number) =>
    button(text, () => stage.move((viewport) => viewport.zoom(factor)), { ariaLabel: name, title: name });
  return h(
    'div.buttons',
    {},
    zoom('−', 'Zoom out', 1 / zoomStep),
    zoom('+', 'Zoom in', zoomStep),
    button('Show all', () => stage.move((viewport) => viewport.reset())),
  );
}
