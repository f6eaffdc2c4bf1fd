import type { Outline } from '../../io/dataset';
import { describeMatch, describeSize } from '../../io/layers/describe';
import { matchLayers } from '../../io/layers/matches';
import { drawGallery } from '../draw/gallery';
import type { Gallery } from '../figure/gallery';
import { button, card, fill, h } from './dom';
import { showSheet } from './live-canvas';

/** The list of layers. Choosing one lights it up, and choosing it again puts it out. */
export function layersCard(light: (layer: number | undefined) => void, galleryOf: () => Gallery | undefined) {
  const [list, notes] = [h('div'), h('div.sentences')];
  const open = button('Show the gallery', () => {
    const gallery = galleryOf();
    if (gallery) showSheet('Gallery of layers', gallery.description, (frame) => drawGallery(gallery, frame));
  });
  const element = card('Layers', open, h('div.layers', {}, list, notes));
  element.hidden = true;
  return {
    element,
    show(outline: Outline, lit: number | undefined): void {
      const { layering } = outline;
      element.hidden = !layering;
      if (!layering) return;
      const { layers, warnings } = layering;
      // The buttons stay, so that the keyboard's focus does.
      if (list.children.length !== layers.length)
        fill(list, ...layers.map(() => h('button', { type: 'button' })));
      matchLayers(outline).forEach((match, at) => {
        const isLit = lit === at + 1;
        fill(
          Object.assign(list.children[at], {
            ariaPressed: String(isLit),
            onclick: () => light(isLit ? undefined : at + 1),
          }),
          h('b', {}, `Layer ${at + 1}`),
          ' ',
          h('span', {}, describeSize(layers[at])),
          h('small', {}, describeMatch(layering, match).join(' ')),
        );
      });
      open.hidden = layers.length === 0;
      fill(
        notes,
        layers.length === 0 && h('p.hint', {}, 'None was found.'),
        ...warnings.map((text) => h('p.hint', {}, text)),
      );
    },
  };
}
