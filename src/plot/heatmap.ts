import { checkOptions, RcbcError } from '../core/shared';
import type { Analysis } from '../io/dataset';
import { composeHeatmap } from './draw/compose';
import { margin, planLayout } from './draw/layout';
import type { Scene } from './draw/scene';
import { fitText } from './draw/text';
import { lightTheme as theme } from './draw/theme';
import { axesOf } from './figure/axis';
import { cellsOf, dataTitle, type Figure, factsOf, panelTitles } from './figure/figure';
import { inValues, scaleOf } from './figure/values';
import { checkAnalysis, type HeatmapOptions, heatmapRules } from './options';
import { paintCanvas } from './paint/canvas';
import { paintSvg } from './paint/svg';

/** Pixels to each CSS pixel in a file: about 300 dpi at the width of a page. */
export const printDensity = 2;

/**
 * The data beside its fit, with cluster boundaries, merge trees, annotation tracks and legends, as an SVG document.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const result = await bicluster(dataset.matrix);
 * const svg = heatmapSvg({ dataset, result }, { title: 'Two genes' });
 */
export function heatmapSvg(analysis: Analysis, options: HeatmapOptions = {}): string {
  const { scene, description } = drawHeatmap(analysis, options);
  return paintSvg(scene, description);
}

/**
 * The picture of {@link heatmapSvg} as a PNG file, at twice its size. It needs a canvas, so it runs in a page or a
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
  paintCanvas(canvas, drawHeatmap(analysis, options).scene, printDensity);
  return canvas.convertToBlob();
}

function drawHeatmap(given: Analysis, options: HeatmapOptions): { scene: Scene; description: string } {
  checkAnalysis(given);
  checkOptions(options, heatmapRules);
  const analysis = inValues(given, options.values);
  const { title, fit = 'blocks', width, height, colorRange } = options;
  const cells = cellsOf(analysis);
  const figure: Figure = {
    axes: axesOf(analysis),
    panels: [
      { title: dataTitle(analysis.transform), cells: cells.data },
      { title: panelTitles[fit], cells: cells[fit] },
    ],
    scale: scaleOf(analysis, colorRange),
  };
  const titleHeight = title ? 22 : 0;
  const layout = planLayout(figure, { width, height, headingHeight: titleHeight + 26 });
  const scene = composeHeatmap(figure, layout, { theme, density: printDensity });
  const { width: panelWidth, height: panelHeight } = layout.panels[0];
  const { rows, columns } = analysis.dataset.matrix;
  const isAveraged = rows > panelHeight * printDensity || columns > panelWidth * printDensity;
  const facts = [
    ...factsOf(figure.axes, analysis.result, analysis.transform),
    ...(isAveraged ? ['pixels show means'] : []),
  ].join(' · ');
  const room = layout.width - 2 * margin;
  const line = { kind: 'label', x: margin } as const;
  if (title)
    scene.shapes.push({
      ...line,
      text: fitText(title, 18, room),
      y: margin + 8,
      size: 16,
      fill: theme.ink,
      bold: true,
    });
  scene.shapes.push({
    ...line,
    text: fitText(facts, 11, room),
    y: margin + titleHeight + 6,
    size: 11,
    fill: theme.muted,
  });
  return { scene, description: `${title ?? 'Bicluster heatmap'}: ${facts}` };
}
