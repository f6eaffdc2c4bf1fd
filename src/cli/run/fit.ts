import { basename, resolve } from 'node:path';
import { bicluster } from '../../core';
import { consensusAxes, toSettings } from '../../core/shared';
import type { Dataset, FitSettings } from '../../io/dataset';
import { usesSheets } from '../../io/describe-flags';
import { readEdges } from '../../io/edges';
import { withDefaultNormalize } from '../../io/fit-defaults';
import { asFitted } from '../../io/ratings';
import { warnOfTop } from '../../io/samples';
import type { RunSettings } from '../../io/saved/format';
import { namingItems } from '../../io/wording';
import { checkNamed } from '../../plot/options';
import { about } from '../failure';
import { type BatchName, type EdgeFiles, fitFlags, type LayerSearch } from '../flags/fit';
import { valuesOf } from '../flags/flag';
import type { InputValues } from '../flags/input';
import { annotationFiles, fileChunks, loadInput, locateMatrix } from '../input';
import { searchLayers } from '../layers';
import { Printer } from '../printer';
import { withProgress } from '../progress';
import { checkFillable, type OutputValues, planOutputs, writeResults } from '../results';
import { withStability } from '../stability';
import { summarise } from '../summary';

export async function runFit(
  file: string | undefined,
  values: Omit<FitSettings, 'batch'> & BatchName & EdgeFiles & LayerSearch & InputValues & OutputValues,
): Promise<void> {
  const printer = new Printer(values);
  const flags = valuesOf(fitFlags, values);
  // A mistyped flag should not have to wait for a large file to be read.
  const isValidated = toSettings(flags).lambda === 'cv';
  const files = locateMatrix(file);
  const input = file === undefined || file === '-' ? undefined : basename(resolve(file));
  const inputs = [
    ...Object.values(files),
    ...annotationFiles(values).map(({ path }) => path),
    values.rowEdges,
    values.columnEdges,
  ];
  const plan = planOutputs(
    values.out ?? defaultFolder(input),
    { ...values, data: true, isValidated },
    inputs,
  );

  const { dataset, account, known, settings } = await loadInput(files, values, printer);
  checkFillable(values, dataset.matrix);
  printer.warn(checkNamed(dataset, plan.figure));
  if (values.rowEdges || values.columnEdges) flags.weights = await readGraphs(dataset, values);
  const fit = withDefaultNormalize({ ...flags, ...known }, settings.prepare);
  // Nor should a consensus matrix that is too large wait for the fit.
  consensusAxes(values.consensus, dataset.matrix, fit.samples);
  const result = await withProgress(!values.quiet, (onProgress) =>
    namingItems(dataset, () => bicluster(dataset.matrix, { ...fit, onProgress })),
  );

  if (!known.samples) printer.warn(warnOfTop(result.samples, dataset.matrix.rows, settings, true));

  const saved = {
    dataset: { ...dataset, matrix: asFitted(dataset.matrix, result) },
    result,
    settings: { input, command: process.argv.slice(2), ...settings, files: sideFiles(values, settings), fit },
  };
  const layering = values.layers ? await searchLayers(saved, values, printer) : undefined;
  const reported = await withStability({ ...saved, layering }, values);
  const summary = summarise(reported, printer, values);
  printer.finish({ ...summary, files: await writeResults(plan, reported, printer), read: account });
}

function sideFiles(values: EdgeFiles & InputValues, settings: RunSettings): RunSettings['files'] {
  const { rowEdges, columnEdges, annotations, rowAnnotations, columnAnnotations } = values;
  const used = {
    rowEdges,
    columnEdges,
    ...(usesSheets(settings) && { annotations, rowAnnotations, columnAnnotations }),
  };
  const names = Object.entries(used).flatMap(([option, paths]) =>
    paths ? [[option, [paths].flat().map((path) => basename(path))]] : [],
  );
  return names.length > 0 ? Object.fromEntries(names) : undefined;
}

export const defaultFolder = (input = 'stdin'): string =>
  `${input.replace(/\.gz$/i, '').replace(/(?<=.)\.\w{1,5}$/, '')}-rcbc`;

export async function readGraphs(dataset: Dataset, files: EdgeFiles): Promise<FitSettings['weights']> {
  const read = (axis: 'row' | 'column', path?: string) =>
    path === undefined ? [] : about(path, () => readEdges(fileChunks(path), dataset[`${axis}Names`], axis));
  return {
    rowEdges: await read('row', files.rowEdges),
    columnEdges: await read('column', files.columnEdges),
  };
}
