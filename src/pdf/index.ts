// An entry point of its own, since its library and fonts outweigh all the rest of the plots.
import type { Unnamed } from '../io/unnamed';
import { paintPdf } from '../pdf/paint';
import type { HeatmapOptions } from '../plot/options';
import { drawPicture } from '../plot/picture';

/**
 * The picture of `heatmapSvg` as a PDF file of one page. Lines are vectors, and text is text in an embedded font.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const bytes = heatmapPdf({ dataset, result: await bicluster(dataset.matrix) }, { width: '85mm' });
 */
export function heatmapPdf(analysis: Unnamed, options: HeatmapOptions = {}): Uint8Array {
  return paintPdf(drawPicture(analysis, options));
}
