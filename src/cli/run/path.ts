import { basename, join, resolve } from 'node:path';
import { biclusterPath } from '../../core';
import { toPathSettings } from '../../core/shared';
import { lineWriter } from '../../io/csv';
import { describeGap } from '../../io/describe-fit';
import { withDefaultNormalize } from '../../io/fit-defaults';
import { namingItems } from '../../io/wording';
import { inFlags } from '../failure';
import { checkWritable, writeAll } from '../files';
import { type BatchName, type EdgeFiles, type PathSettings, pathFlags } from '../flags/fit';
import { valuesOf } from '../flags/flag';
import type { InputValues } from '../flags/input';
import { annotationFiles, loadInput, locateMatrix } from '../input';
import { Printer } from '../printer';
import { withProgress } from '../progress';
import type { OutputValues } from '../results';
import { defaultFolder, readGraphs } from './fit';
import { fittedName, type Point, pathTableNames, pathTables } from './path-tables';

const describePoint = ({ lambda, rowClusters, columnClusters, converged, gap, objective }: Point): string =>
  `λ = ${lambda}: ${rowClusters} × ${columnClusters} groups${converged ? '' : ', not converged'}, gap ${describeGap(gap, objective)}`;

export async function runPath(
  file: string | undefined,
  values: PathSettings & BatchName & EdgeFiles & InputValues & OutputValues,
): Promise<void> {
  const printer = new Printer(values);
  const flags = valuesOf(pathFlags, values);
  toPathSettings(flags);
  const files = locateMatrix(file);
  const folder =
    values.out ?? defaultFolder(file === undefined || file === '-' ? undefined : basename(resolve(file)));
  const names = pathTableNames.filter((name) => values.matrices || name !== fittedName);
  const paths = names.map((name) => join(folder, name));
  const others = [...annotationFiles(values).map(({ path }) => path), values.rowEdges, values.columnEdges];
  checkWritable(paths, [...Object.values(files), ...others], { force: values.force });

  const { dataset, account, known, settings } = await loadInput(files, values, printer);
  if (values.rowEdges || values.columnEdges) flags.weights = await readGraphs(dataset, values);
  const { normalize } = withDefaultNormalize(flags, settings.prepare);
  const points = await withProgress(!values.quiet, (onProgress) =>
    namingItems(dataset, async () => {
      const solutions = biclusterPath(dataset.matrix, { ...flags, ...known, normalize, onProgress });
      const { tables, points } = pathTables(solutions, dataset, lineWriter(values.rawNames));
      await writeAll(
        names.map((name, at) => ({ path: paths[at], content: tables[name] })),
        folder,
      );
      return points;
    }),
  );

  const { transform } = points[0].normalization;
  if (transform !== 'none') printer.say([`Normalised by ${transform}. λ is in the units that this gave.`]);
  printer.say([...points.map(describePoint), `Wrote to ${folder}: ${names.join(', ')}`]);
  printer.warn(
    points.flatMap(({ lambda, warnings }) =>
      warnings.map((warning) => `At λ = ${lambda}: ${inFlags(warning)}`),
    ),
  );
  const path = points.map(({ rowLabels, columnLabels, normalization, warnings, ...facts }) => facts);
  printer.finish({ path, normalize: transform, files: paths, read: account });
}
