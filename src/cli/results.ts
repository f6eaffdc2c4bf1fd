// What fit and plot both end with: a folder of files.
import { join } from 'node:path';
import { checkOptions, type Matrix, refuseOption, sizeOf } from '../core/shared';
import { limits } from '../io/limits';
import { withCommas } from '../io/phrases';
import { filledIn } from '../io/prepare';
import { isOfRatings } from '../io/ratings';
import type { SavedResult } from '../io/saved/format';
import { isLarge, savedName, titleOf } from '../io/saved/format';
import { saveResult } from '../io/saved/save';
import { edgeTableNames, matrixTableNames, resultTables, type TableOptions } from '../io/tables';
import { hasLongForm } from '../io/tables/entries';
import { consensusFiles, consensusNames, reportingFiles, reportingNames } from '../io/tables/reporting';
import { newickFiles } from '../io/tables/trees';
import type { HeatmapOptions } from '../plot';
import { figureNames, figuresOf } from '../plot/file-names';
import { Drawings } from '../plot/files';
import { heatmapRules } from '../plot/options';
import { checkWritable, type Output, ownAmong, writeAll } from './files';
import type { LayerSearch } from './flags/fit';
import { valuesOf } from './flags/flag';
import { figureFlags, type Printing } from './flags/output';
import type { Reporting } from './flags/reporting';
import { dataNames, layerNames } from './ownership';
import type { Printer } from './printer';
import { refitFlags } from './refit';
import { checkResamples } from './stability';
import { spokenWarnings } from './summary';

export type OutputValues = HeatmapOptions &
  TableOptions &
  Reporting &
  Printing & { out?: string; figures: boolean; matrices?: boolean; force?: boolean };

/** What may be written where. */
export interface Plan extends TableOptions {
  folder: string;
  names: string[];
  /** An earlier run's files of layers. Beside a result that lacks them they would mislead. */
  earlierLayers: string[];
  figure: HeatmapOptions;
  matrices?: boolean;
}

/** Checks all that can be checked before there is a result. */
export function planOutputs(
  folder: string,
  values: OutputValues & LayerSearch & { data: boolean; isValidated: boolean; returnWeights?: boolean },
  inputs: (string | undefined)[],
): Plan {
  const figure = valuesOf(figureFlags, values);
  checkOptions(figure, heatmapRules);
  checkResamples(values);
  // Edges that are only read may lie in the folder, under these very names.
  const tables: readonly string[] = values.data ? dataNames : values.stability ? reportingNames : [];
  const names = [
    ...(values.figures ? figureNames : []),
    ...tables,
    ...(values.consensus ? consensusNames : []),
  ].filter(
    (name) =>
      (values.returnWeights || !edgeTableNames.includes(name)) &&
      (values.isValidated || name !== 'validation.csv') &&
      (values.layers || !layerNames.includes(name)),
  );
  checkWritable(
    names.map((name) => join(folder, name)),
    inputs,
    { force: values.force },
  );
  const earlierLayers = values.data ? ownAmong(folder, layerNames, inputs) : [];
  return { folder, names, earlierLayers, figure, rawNames: values.rawNames, matrices: values.matrices };
}

/** Refuses, before any long work, what needs every entry of a sparse matrix that has too many. */
export function checkFillable({ matrices, layers }: OutputValues & LayerSearch, matrix: Matrix): void {
  if ((matrices || layers) && sizeOf(matrix) > limits.cells)
    refuseOption(
      `${matrices ? '--matrices' : '--layers'} would fill in all ${withCommas(sizeOf(matrix))} entries, which is over the limit of ${withCommas(limits.cells)}. ` +
        'Leave it out, or keep fewer items with --top, --min-row-entries or --min-column-entries.',
    );
}

function describePacking({ result }: SavedResult, wasAsked: boolean): string {
  const opening = wasAsked ? 'The matrices are' : 'The matrices are large, so they are';
  if (hasLongForm(result))
    return `${opening} written in long form: entries.csv has a line for each ${isOfRatings(result) ? 'observed' : 'listed'} entry. rcbc predict gives any other.`;
  return `${opening} only in ${savedName}, packed.${wasAsked ? '' : ' --matrices writes them as tables too.'}`;
}

export async function writeResults(
  { folder, names, earlierLayers, figure, rawNames, matrices }: Plan,
  saved: SavedResult,
  printer: Printer,
): Promise<string[]> {
  const packed = matrices === undefined ? isLarge(saved) : !matrices;
  const drawings = new Drawings(
    saved,
    { title: titleOf(saved.settings), ...figure, rawNames },
    {
      png: async (picture) => (await import('../plot/png')).paintPng(picture),
      pdf: async (picture) => (await import('../pdf/paint')).paintPdf(picture),
      report: async (...given) => (await import('../plot/report/html')).reportWith(...given, spokenWarnings),
    },
  );
  const contents = new Map<string, Output['content']>([
    ...[
      ...resultTables(saved, { rawNames }),
      ...newickFiles(saved),
      ...reportingFiles(saved, { rawNames }),
      ...consensusFiles(saved, { rawNames }),
    ].map(({ name, chunks }) => [name, chunks] as const),
    [savedName, () => saveResult(matrices ? filledIn(saved) : saved, { packed })],
    ...figuresOf(saved).map((name) => [name, () => drawings.make(name)] as const),
  ]);
  const written = [...contents].filter(
    ([name]) => names.includes(name) && !(packed && matrixTableNames.includes(name)),
  );
  const outputs = written.map(([name, content]) => ({ path: join(folder, name), content }));
  await writeAll(
    outputs,
    folder,
    earlierLayers.filter((name) => !contents.has(name)),
  );
  if (names.includes('heatmap.svg')) printer.warn(drawings.heatmap.warnings);

  printer.say([`Wrote to ${folder}: ${written.map(([name]) => name).join(', ')}`]);
  if (packed && names.includes(savedName)) printer.say([describePacking(saved, matrices === false)]);
  if (names.includes(edgeTableNames[0]))
    printer.say([
      `To solve on these edges, read and prepare the same file${saved.result.symmetric ? ' with its diagonal blank' : ''}, and fit it with: ${refitFlags(saved, folder)}`,
    ]);
  if (names.includes(consensusNames[0]) && !saved.stability?.consensus)
    printer.warn([
      'There is no consensus matrix, since that axis is one cluster or its items all stand alone.',
    ]);
  const unwritten = [
    ...figureNames,
    ...(names.includes(savedName) ? [...dataNames, ...consensusNames] : []),
  ].filter((name) => !written.some(([each]) => each === name));
  const stale = ownAmong(folder, unwritten, []);
  if (stale.length > 0) printer.warn([`Still in ${folder} from an earlier run: ${stale.join(', ')}.`]);
  return outputs.map(({ path }) => path);
}
