// What fit and plot both end with: a folder of files, and a summary.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkOptions } from '../core/shared';
import { describeNormalization, describeStructure } from '../io/describe-fit';
import { count, some } from '../io/phrases';
import type { SavedResult } from '../io/saved/format';
import { saveResult } from '../io/saved/save';
import { clusterSizes, resultTables, tableNames } from '../io/tables';
import type { HeatmapOptions } from '../plot';
import { formatNumber } from '../plot/format';
import { heatmapRules } from '../plot/options';
import { checkWritable, type Output, writeAll } from './files';
import { valuesOf } from './flags/flag';
import { figureFlags, type Printing } from './flags/output';
import type { Printer } from './printer';

export type OutputValues = HeatmapOptions & Printing & { out?: string; figures: boolean };

export const savedName = 'result.json';
const dataNames = [...tableNames, savedName];
const figureNames = ['heatmap.png', 'heatmap.svg', 'report.html'];

/** What will be written where. */
export interface Plan {
  folder: string;
  names: string[];
  figure: HeatmapOptions;
}

/** Checks all that can be checked before there is a result. */
export function planOutputs(
  folder: string,
  values: OutputValues & { data: boolean },
  inputs: (string | undefined)[],
): Plan {
  const figure = valuesOf(figureFlags, values);
  checkOptions(figure, heatmapRules);
  const names = [...(values.figures ? figureNames : []), ...(values.data ? dataNames : [])];
  checkWritable(
    names.map((name) => join(folder, name)),
    inputs,
  );
  return { folder, names, figure };
}

export async function writeResults(
  { folder, names, figure }: Plan,
  saved: SavedResult,
  printer: Printer,
): Promise<string[]> {
  const contents = new Map<string, Output['content']>([
    ...resultTables(saved).map(({ name, chunks }) => [name, chunks] as const),
    [savedName, () => saveResult(saved)],
    ...figureContents(saved, { title: saved.settings.input, ...figure }),
  ]);
  const outputs = [...contents]
    .filter(([name]) => names.includes(name))
    .map(([name, content]) => ({ path: join(folder, name), content }));
  await writeAll(outputs);

  printer.say([`Wrote to ${folder}: ${names.join(', ')}`]);
  const stale = figureNames.filter((name) => !names.includes(name) && existsSync(join(folder, name)));
  if (stale.length > 0) printer.warn([`Still in ${folder} from an earlier run: ${stale.join(', ')}.`]);
  return outputs.map(({ path }) => path);
}

function figureContents(saved: SavedResult, options: HeatmapOptions): [string, Output['content']][] {
  const { title, colorRange, values } = options;
  let drawn: Promise<string> | undefined;
  const svg = () => {
    drawn ??= import('../plot').then(({ heatmapSvg }) => heatmapSvg(saved, options));
    return drawn;
  };
  return [
    ['heatmap.svg', svg],
    ['heatmap.png', async () => (await import('../plot/png')).svgToPng(await svg())],
    ['report.html', async () => (await import('../plot')).reportHtml(saved, { title, colorRange, values })],
  ];
}

/** Says what was found, and returns the same for --json. */
export function summarise({ result, settings }: SavedResult, printer: Printer): object {
  const { blocks, lambda, tau, objective, iterations, converged, backend, normalization } = result;
  const rowClusterSizes = clusterSizes(result.rowLabels, blocks.rows);
  const columnClusterSizes = clusterSizes(result.columnLabels, blocks.columns);
  const found = (sizes: number[], axis: string) =>
    `${count(sizes.length, `${axis} cluster`)} (${some(sizes.map(String), 10)})`;
  printer.say([
    ...describeNormalization(normalization),
    `Found ${found(rowClusterSizes, 'row')} and ${found(columnClusterSizes, 'column')}.`,
    ...(settings.cuts ? [] : describeStructure(result)),
    `λ = ${formatNumber(lambda)}, τ = ${formatNumber(tau)}, ${converged ? 'converged' : 'not converged'} after ` +
      `${count(iterations, 'iteration')} on the ${backend.toUpperCase()}.`,
  ]);
  printer.warn(result.warnings);
  return {
    rows: result.fitted.rows,
    columns: result.fitted.columns,
    rowClusters: blocks.rows,
    columnClusters: blocks.columns,
    rowClusterSizes,
    columnClusterSizes,
    lambda,
    tau,
    objective,
    iterations,
    converged,
    backend,
    normalization: { transform: normalization.transform, reason: normalization.reason },
    rowStructure: result.rowStructure,
    columnStructure: result.columnStructure,
  };
}
