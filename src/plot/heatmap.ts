import { RcbcError } from '../core/shared';
import type { Unnamed } from '../io/unnamed';
import { inOptions } from '../io/wording';
import { checkAnalysis, checkNamed, type HeatmapOptions } from './options';
import { densityOf, lengthIn } from './page';
import { paintCanvas } from './paint/canvas';
import { withResolution } from './paint/png-format';
import { paintSvg } from './paint/svg';
import { drawPicture, type Picture } from './picture';

/**
 * The data beside its fit, with cluster boundaries, merge trees, annotation tracks and legends, as an SVG document.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const result = await bicluster(dataset.matrix);
 * const svg = heatmapSvg({ dataset, result }, { title: 'Two genes' });
 */
export function heatmapSvg(analysis: Unnamed, options: HeatmapOptions = {}): string {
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
export async function heatmapPng(analysis: Unnamed, options: HeatmapOptions = {}): Promise<Blob> {
  if (typeof OffscreenCanvas === 'undefined') {
    throw new RcbcError(
      'invalid-option',
      'heatmapPng needs a canvas. In Node, use heatmapSvg or the rcbc command.',
    );
  }
  return paintPngOnCanvas(drawPicture(analysis, options));
}

export async function paintPngOnCanvas({ scene, page }: Picture): Promise<Blob> {
  const canvas = new OffscreenCanvas(1, 1);
  paintCanvas(canvas, scene, densityOf(page));
  const file = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
  return new Blob([withResolution(file, page.dpi)], { type: 'image/png' });
}

/** A canvas, described just enough that these types resolve without the DOM's. */
interface Canvas {
  width: number;
  height: number;
  getContext(kind: '2d'): object | null;
  style?: { width: string };
}

/**
 * Paints the picture of {@link heatmapSvg} on a canvas, which takes its size. Returns warnings, as of labels that
 * have no room.
 *
 * @example
 * const matrix = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1]];
 * drawHeatmap(document.querySelector('canvas'), { dataset: { matrix }, result: await bicluster(matrix) });
 */
export function drawHeatmap(canvas: Canvas, analysis: Unnamed, options: HeatmapOptions = {}): string[] {
  if (!canvas?.getContext?.('2d'))
    throw new RcbcError('invalid-option', 'drawHeatmap needs a canvas that has no other context than "2d".');
  const named = checkAnalysis(analysis);
  const { scene, page, warnings } = drawPicture(named, options);
  paintCanvas(canvas as OffscreenCanvas, scene, densityOf(page));
  if (canvas.style) canvas.style.width = `${lengthIn('px', scene.width, page)}px`;
  return [...checkNamed(named.dataset, options, named.result), ...warnings].map((warning) =>
    inOptions(warning),
  );
}
