// An analysis as a scene on a page, ready for any painter.
import { checkOptions, refuseOption } from '../core/shared';
import type { Analysis } from '../io/dataset';
import { findingsOf } from '../io/findings';
import { namedPositions } from './draw/callouts';
import { composeHeatmap } from './draw/compose';
import { type Layout, margin, planLayout } from './draw/layout';
import type { Label, Scene } from './draw/scene';
import { wrapText } from './draw/text';
import { lightTheme as theme } from './draw/theme';
import { axesOf, axisKinds, perAxis } from './figure/axis';
import { cellsOf, dataTitle, type Figure, factsOf, fitTitle } from './figure/figure';
import { calloutsOf, outlierMarks, withConfidence } from './figure/highlights';
import { inValues, type Shown, scaleOf } from './figure/values';
import { checkAnalysis, checkNamed, type HeatmapOptions, heatmapRules, labelOption } from './options';
import { densityOf, type Page, pageOf, toPixels } from './page';

export interface Picture {
  scene: Scene;
  page: Page;
  description: string;
}

const TITLE = { size: 16, height: 22, mostLines: 2 };
const SUBTITLE = { size: 11, height: 15, mostLines: 6 };
const MOST_PIXELS = 2 ** 28;

function figureOf(given: Analysis, shown: Shown, options: HeatmapOptions): Figure {
  const { fit = 'blocks', panels = 'both', colorMap, legendTitle } = options;
  const [cells, findings, plain] = [cellsOf(shown), findingsOf(given), axesOf(shown, options)];
  const axes = perAxis((kind) => ({
    ...plain[kind],
    callouts: calloutsOf(given, plain[kind], findings, options[labelOption[kind]]),
  }));
  return {
    axes: options.confidence ? withConfidence(axes, findings) : axes,
    panels: [
      ...(panels === 'fit' ? [] : [{ title: dataTitle(shown.transform), cells: cells.data }]),
      ...(panels === 'data' ? [] : [{ title: fitTitle(fit, shown.result), cells: cells[fit] }]),
    ],
    scale: { ...scaleOf(shown, options.colorRange), colorMap },
    legendTitle,
    outliers: options.outliers ? outlierMarks(axes, findings) : undefined,
  };
}

/** What the reader should know of how it was drawn. */
function caveats({ axes }: Figure, { panels: [{ width, height }] }: Layout, density: number): string[] {
  const lengths = { row: height, column: width };
  const isAveraged = axisKinds.some((kind) => axes[kind].order.length > lengths[kind] * density);
  const unnamed = axisKinds.flatMap((kind) => {
    const { callouts } = axes[kind];
    const named = namedPositions(axes[kind], lengths[kind]).length;
    return callouts && !callouts.isFallback && named < callouts.positions.length
      ? `room for ${named} of ${callouts.positions.length} ${kind} names`
      : [];
  });
  return [...(isAveraged ? ['pixels show means'] : []), ...unnamed];
}

function headingOf({ title, subtitle = true }: HeatmapOptions, facts: string[], width: number) {
  const labels: Label[] = [];
  let top = margin;
  const add = (phrases: string[], joint: string, style: typeof TITLE, look: Pick<Label, 'fill' | 'bold'>) => {
    const lines = wrapText(phrases, joint, (look.bold ? 1.1 : 1) * style.size, width - 2 * margin);
    for (const [at, line] of lines.slice(0, style.mostLines).entries()) {
      const text =
        at === style.mostLines - 1 && lines.length > style.mostLines ? `${line.slice(0, -1)}…` : line;
      labels.push({ kind: 'label', text, x: margin, y: top + style.size / 2, size: style.size, ...look });
      top += style.height;
    }
  };
  if (title) add(title.split(' '), ' ', TITLE, { fill: theme.ink, bold: true });
  if (subtitle) add(subtitle === true ? facts : [subtitle], ' · ', SUBTITLE, { fill: theme.muted });
  return { labels, height: top - margin + (subtitle ? 11 : 0) };
}

export function drawPicture(given: Analysis, options: HeatmapOptions): Picture {
  checkAnalysis(given);
  checkNamed(given.dataset, checkOptions(options, heatmapRules));
  const shown = inValues(given, options.values);
  const figure = figureOf(given, shown, options);
  const page = pageOf(options);
  const plan = () => {
    const [width, height] = [options.width, options.height].map((length) =>
      length ? toPixels(length) / page.zoom : undefined,
    );
    const request = { width, height, namePitch: page.namePitch };
    const draft = planLayout(figure, { ...request, headingHeight: TITLE.height + SUBTITLE.height });
    const facts = [
      ...factsOf(figure.axes, shown.result, shown.transform),
      ...caveats(figure, draft, densityOf(page)),
    ];
    const heading = headingOf(options, facts, draft.width);
    const layout = planLayout(figure, { ...request, headingHeight: heading.height });
    const overflow = Math.max(layout.width / (width ?? Infinity), layout.height / (height ?? Infinity));
    return { facts, heading, layout, overflow };
  };
  let planned = plan();
  // Paper does not stretch, so what does not fit on it is drawn smaller.
  while (page.unit === 'mm' && planned.overflow > 1 + 1e-9) {
    page.zoom *= 0.95;
    planned = plan();
  }
  const { facts, heading, layout } = planned;
  if (layout.width * layout.height * densityOf(page) ** 2 > MOST_PIXELS)
    refuseOption(`Option dpi is ${page.dpi}, which at this size is more than ${MOST_PIXELS} pixels.`);
  const scene = composeHeatmap(figure, layout, { theme, density: densityOf(page) });
  scene.shapes.push(...heading.labels);
  return { scene, page, description: `${options.title ?? 'Bicluster heatmap'}: ${facts.join(' · ')}` };
}
