import { RcbcError } from '../core/shared';
import type { Analysis } from '../io/dataset';
import type { HeatmapOptions } from './options';
import { densityOf } from './page';
import { paintCanvas } from './paint/canvas';
import { withResolution } from './paint/png-format';
import { paintSvg } from './paint/svg';
import { drawPicture } from './picture';

/**
 * The data beside its fit, with cluster boundaries, merge trees, annotation tracks and legends, as an SVG document.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const result = await bicluster(dataset.matrix);
 * const svg = heatmapSvg({ dataset, result }, { title: 'Two genes' });
 */
export function heatmapSvg(analysis: Analysis, options: HeatmapOptions = {}): string {
  return paintSvg(drawPicture(analysis, options));
}

/**
 * The picture of {@link heatmapSvg} as a PNG file, by default at twice its size. It needs a canvas, so it runs in a page or a
 * worker and not in Node.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const png = await heatmapPng({ dataset, result: await bicluster(dataset.matrix) });
 * document.body.append(Object.assign(new Image(), { src: URL.createObjectURL(png) }));
 */
export async function heatmapPng(analysis: Analysis, options: HeatmapOptions = {}): Promise<Blob> {
  if (typeof OffscreenCanvas === 'undefined') {
    throw new RcbcError(
      'invalid-option',
      'heatmapPng needs a canvas. In Node, use heatmapSvg or the rcbc command.',
    );
  }
  const canvas = new OffscreenCanvas(1, 1);
  const { scene, page } = drawPicture(analysis, options);
  paintCanvas(canvas, scene, densityOf(page));
  const file = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
  return new Blob([withResolution(file, page.dpi)], { type: 'image/png' });
}
