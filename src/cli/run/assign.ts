import { RcbcError } from '../../core/shared';
import { type AssignOptions, assignmentRows, assignStored } from '../../io/assign';
import { lineWriter } from '../../io/csv';
import type { ReadSettings } from '../../io/read-options';
import type { SavedResult } from '../../io/saved/format';
import { about } from '../failure';
import { checkWritable, writeAll } from '../files';
import type { AnnotationFiles } from '../flags/input';
import type { Printing } from '../flags/output';
import { annotationFiles, loadInput, loadNew, loadSaved, locateMatrix } from '../input';
import { Printer } from '../printer';

type Values = AssignOptions &
  ReadSettings &
  AnnotationFiles &
  Printing & { out?: string; original?: string; rawNames?: boolean; force?: boolean };

/** Prepares the fitted file again, for what an older result did not keep of that. */
async function recoverScaling(saved: SavedResult, path: string): Promise<void> {
  const { read, prepare } = saved.settings;
  const { dataset, settings } = await loadInput(
    locateMatrix(path),
    { ...read, ...(prepare?.top && { topBy: 'variance' }), ...prepare },
    new Printer({ quiet: true }),
  );
  const [was, is] = [saved.dataset.matrix.data, dataset.matrix.data];
  // JSON does not keep the sign of a zero.
  if (was.length !== is.length || was.some((value, at) => !Object.is(value + 0, is[at] + 0)))
    throw new RcbcError('invalid-file', `${path} is not the file that this result was fitted to.`);
  saved.settings.scaling = settings.scaling;
}

export async function runAssign(path: string, file: string, values: Values): Promise<void> {
  const { out, json, axis, batch, original } = values;
  // Without --out the table goes to standard output, which is then kept for it alone.
  const printer = new Printer(values, out ? process.stdout : process.stderr);
  const { file: savedFile, saved } = await loadSaved(path);
  const files = locateMatrix(file);
  if (out)
    checkWritable(
      [out],
      [savedFile, original, ...Object.values(files), ...annotationFiles(values).map(({ path }) => path)],
      { force: values.force, beginning: /^name,cluster,confidence,nearest,misfit\n/ },
    );
  if (original) await recoverScaling(saved, original);
  const { stored, account } = await loadNew(saved, files, values, printer);
  const placed = await about(files.matrix, async () => assignStored(saved, stored, { axis, batch }));
  printer.say(placed.notes);
  printer.warn(placed.warnings);

  const [header, ...rows] = assignmentRows(placed);
  const lines = [header, ...rows].map(lineWriter(values.rawNames));
  if (out) {
    await writeAll([{ path: out, content: () => lines }]);
    printer.say([`Wrote ${out}`]);
  } else if (!json) process.stdout.write(lines.join(''));
  const items = rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
  printer.finish({ axis: placed.axis, items, read: account });
}
