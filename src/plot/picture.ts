// An analysis as a scene on a page, ready for any painter.
import { checkOptions, refuseOption } from '../core/shared';
import type { Analysis } from '../io/dataset';
import { findingsOf } from '../io/findings';
import { someQuoted } from '../io/phrases';
import type { Unnamed } from '../io/unnamed';
import { namedPositions } from './draw/callouts';
import { composeHeatmap } from './draw/compose';
import { type Layout, planLayout } from './draw/layout';
import { patchSide } from './draw/panel';
import type { Label, Scene } from './draw/scene';
import { wrapText } from './draw/text';
import { lightTheme as theme } from './draw/theme';
import { type Axis, axesOf, axisKinds, nameAt, wholeSpan } from './figure/axis';
import { inDrawnOrder } from './figure/cells';
import { withLimits } from './figure/color-scale';
import { blockValues, dataTitle, type Figure, factsOf, fitTitle } from './figure/figure';
import {
  describeDull,
  describeLeftOut,
  outlierMarks,
  withClusters,
  withConfidence,
} from './figure/highlights';
import { describeLayerMarks, withLayers } from './figure/layers';
import { inValues, type Shown, scaleOf } from './figure/values';
import { checkAnalysis, checkNamed, type HeatmapOptions, heatmapRules } from './options';
import { densityOf, type Page, pagesOf, toPixels } from './page';

export interface Picture {
  scene: Scene;
  page: Page;
  description: string;
  /** What was asked for, but is not in it. */
  warnings: string[];
}

const MOST_LINES = { title: 2, subtitle: 6 };
const MOST_PIXELS = 2 ** 28;
/** Of a page's height. Where the panels get less, the type is made smaller. */
const PANELS_SHARE = 0.45;

function figureOf(given: Analysis, shown: Shown, options: HeatmapOptions): Figure {
  const { fit = 'blocks', panels = 'both', headings = true, colorMap, legendTitle } = options;
  const { dataset, result, transform } = shown;
  const findings = findingsOf(given);
  const axes = withLayers(
    withClusters(axesOf(shown, options), result, findings, options),
    given.layering,
    options,
  );
  const fitted = fit === 'blocks' ? blockValues(result) : { matrix: result.fitted };
  return {
    axes: options.confidence ? withConfidence(axes, findings) : axes,
    panels: [
      ...(panels === 'fit' ? [] : [{ title: dataTitle(transform), cells: inDrawnOrder(dataset, axes) }]),
      ...(panels === 'data'
        ? []
        : [{ title: fitTitle(fit, result), cells: inDrawnOrder(fitted, axes), isFit: true }]),
    ].map((panel) => (headings ? panel : { ...panel, title: '' })),
    scale: { ...withLimits(scaleOf(shown, given.dataset.matrix), options.colorRange), colorMap },
    legendTitle,
    layersNote: describeLayerMarks(given.layering, options),
    outliers: options.outliers ? outlierMarks(axes, findings, result) : undefined,
  };
}

/** For each axis with no room for all the names that were asked for. */
function crowdedOut({ axes }: Figure, { panels: [{ width, height }] }: Layout) {
  return axisKinds.flatMap((kind) => {
    const { callouts } = axes[kind];
    const asked = callouts?.isFallback === false ? callouts.positions : [];
    const named = namedPositions(callouts, kind === 'row' ? height : width).length;
    const lost = asked.slice(named).map((position) => nameAt(axes[kind], position));
    return lost.length > 0 ? { kind, lost, room: `room for ${named} of ${asked.length} ${kind} names` } : [];
  });
}

/** What the reader should know of how it was drawn. */
function caveats(figure: Figure, layout: Layout, density: number): string[] {
  const [{ axes }, [{ width, height }]] = [figure, layout.panels];
  const lengths = { row: height, column: width };
  const side = patchSide(figure.scale, axes.row.order.length * axes.column.order.length, layout.panels[0]);
  const isAveraged = axisKinds.some((kind) => {
    const { warp } = axes[kind];
    return warp.roomOf(wholeSpan(axes[kind])) * warp.factor > lengths[kind] * Math.min(density, 1 / side);
  });
  return [
    ...(isAveraged ? [side > 0 ? 'patches show means of observed entries' : 'pixels show means'] : []),
    ...crowdedOut(figure, layout).map(({ room }) => room),
  ];
}

function headingOf({ title, subtitle = true }: HeatmapOptions, facts: string[], layout: Layout) {
  const { margin, width } = layout;
  const labels: Label[] = [];
  let top = margin;
  const add = (
    phrases: string[],
    joint: string,
    part: keyof typeof MOST_LINES,
    look: Pick<Label, 'fill' | 'bold'>,
  ) => {
    const [{ size, height }, most] = [layout[part], MOST_LINES[part]];
    const lines = wrapText(phrases, joint, (look.bold ? 1.1 : 1) * size, width - 2 * margin);
    for (const [at, line] of lines.slice(0, most).entries()) {
      const text = at === most - 1 && lines.length > most ? `${line.slice(0, -1)}…` : line;
      labels.push({ kind: 'label', text, x: margin, y: top + size / 2, size, ...look });
      top += height;
    }
  };
  if (title) add(title.split(' '), ' ', 'title', { fill: theme.ink, bold: true });
  if (subtitle) add(subtitle === true ? facts : [subtitle], ' · ', 'subtitle', { fill: theme.muted });
  return { labels, height: top - margin + (subtitle ? layout.legendGap : 0) };
}

function planPage(figure: Figure, known: string[], options: HeatmapOptions, page: Page) {
  const [width, height] = [options.width, options.height].map((length) =>
    length ? toPixels(length) / page.zoom : undefined,
  );
  const request = { width, height, namePitch: page.namePitch };
  const under = (headingHeight: number) => planLayout(figure, { ...request, headingHeight });
  const draft = under(headingOf(options, known, under(0)).height);
  const facts = [...known, ...caveats(figure, draft, densityOf(page))];
  const heading = headingOf(options, facts, draft);
  const layout = under(heading.height);
  const overflow = Math.max(layout.width / (width ?? Infinity), layout.height / (height ?? Infinity));
  const isCrowded = height !== undefined && layout.panels[0].height < PANELS_SHARE * height;
  return { page, facts, heading, layout, overflow, isCrowded };
}

export function drawPicture(analysis: Unnamed, options: HeatmapOptions): Picture {
  const given = checkAnalysis(analysis);
  checkNamed(given.dataset, checkOptions(options, heatmapRules));
  const shown = inValues(given, options.values);
  const figure = figureOf(given, shown, options);
  const plan = (page: Page) => planPage(figure, factsOf(shown.result, shown.transform), options, page);
  const [largest, ...smaller] = pagesOf(options);
  let planned = smaller.reduce((last, page) => (last.isCrowded ? plan(page) : last), plan(largest));
  // Paper does not stretch, so what does not fit on it is drawn smaller.
  while (largest.unit === 'mm' && planned.overflow > 1 + 1e-9)
    planned = plan({ ...planned.page, zoom: 0.95 * planned.page.zoom });
  const { page, facts, heading, layout } = planned;
  // On a page with room for every name, compressing would lose some.
  const lengths = { row: layout.panels[0].height, column: layout.panels[0].width };
  const losesNames = ({ kind, warp, order, callouts }: Axis) =>
    warp.factor > 1 && callouts?.isFallback && lengths[kind] >= page.namePitch * order.length;
  if (Object.values(figure.axes).some(losesNames)) return drawPicture(given, { ...options, toScale: true });
  if (layout.width * layout.height * densityOf(page) ** 2 > MOST_PIXELS)
    refuseOption(`Option dpi is ${page.dpi}, which at this size is more than ${MOST_PIXELS} pixels.`);
  const scene = composeHeatmap(figure, layout, { theme, density: densityOf(page) });
  scene.shapes.push(...heading.labels);
  const described = [
    ...facts,
    ...axisKinds.flatMap((kind) => describeDull(figure.axes[kind]) ?? []),
    ...describeLeftOut(figure.axes),
  ].join(' · ');
  const warnings = crowdedOut(figure, layout).map(
    ({ kind, lost, room }) =>
      `The figure has ${room}, so these are not labelled: ${someQuoted(lost, 20)}. Raise --${kind === 'row' ? 'height' : 'width'}, or lower --font-size.`,
  );
  if (options.highlightLayer && !figure.axes.row.lit)
    warnings.push(`There is no layer ${options.highlightLayer} to light up.`);
  return { scene, page, description: `${options.title ?? 'Bicluster heatmap'}: ${described}`, warnings };
}
