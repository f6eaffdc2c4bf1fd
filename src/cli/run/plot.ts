import { dirname, join } from 'node:path';
import { type CutOptions, RcbcError } from '../../core/shared';
import { withCut } from '../../io/saved/origin';
import { formatNumber } from '../../plot/format';
import { checkNamed } from '../../plot/options';
import { isSameFile } from '../files';
import { cutFlags } from '../flags/fit';
import { valuesOf } from '../flags/flag';
import type { AnnotationFiles } from '../flags/input';
import { addAnnotations, annotationFiles, loadSaved } from '../input';
import { Printer } from '../printer';
import { checkFillable, type OutputValues, planOutputs, writeResults } from '../results';
import { withStability } from '../stability';
import { summarise } from '../summary';

const warnOfKeptFit = (lambda: number): string =>
  `A cut does not solve again, so the convex fit that is drawn is still the one at λ = ${formatNumber(lambda)}. For the solution at another λ, use rcbc fit --lambda.`;

export async function runPlot(
  path: string,
  values: CutOptions & AnnotationFiles & OutputValues,
): Promise<void> {
  const printer = new Printer(values);
  const { file, saved: opened } = await loadSaved(path);
  const where = valuesOf(cutFlags, values);
  const isCut = Object.keys(where).length > 0;
  const saved = withCut({ ...opened, dataset: await addAnnotations(opened.dataset, values, printer) }, where);

  const { blocks } = saved.result;
  const folder = values.out ?? join(dirname(file), isCut ? `cut-${blocks.rows}x${blocks.columns}` : '');
  // A redrawing beside its result has nothing new for the tables, and must not replace its own input.
  const data = isCut || !isSameFile(folder, dirname(file));
  if (!data && !values.figures && !values.stability)
    throw new RcbcError(
      'invalid-option',
      'With --no-figures, no cut and no --out, there is nothing to write.',
    );
  const held = {
    isValidated: saved.result.validation.length > 0,
    returnWeights: Boolean(saved.result.weights),
    layers: Boolean(saved.layering),
  };
  const plan = planOutputs(folder, { ...values, data, ...held }, [
    file,
    ...annotationFiles(values).map(({ path }) => path),
  ]);
  checkFillable(values, saved.dataset.matrix);
  printer.warn(checkNamed(saved.dataset, plan.figure));
  if (isCut && values.figures && values.fit === 'fitted') printer.warn([warnOfKeptFit(saved.result.lambda)]);
  const reported = await withStability(saved, values);
  const summary = summarise(reported, printer, values);
  printer.finish({ ...summary, files: await writeResults(plan, reported, printer) });
}
