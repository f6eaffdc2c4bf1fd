import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { checkOptions, refuseOption, wholeFrom } from '../../core/shared';
import { matchNew } from '../../io/assign';
import { inChunks } from '../../io/chunks';
import { type Cell, lineWriter } from '../../io/csv';
import { Forecast, type NewRows } from '../../io/predict';
import { isOfRatings } from '../../io/ratings';
import type { ReadSettings } from '../../io/read-options';
import type { SavedResult } from '../../io/saved/format';
import { written } from '../../io/tables';
import { about } from '../failure';
import { checkWritable, writeAll } from '../files';
import type { Printing } from '../flags/output';
import { fileChunks, loadNew, loadSaved, locateMatrix, type MatrixFiles } from '../input';
import { Printer } from '../printer';

type Values = ReadSettings &
  Printing & {
    best?: number;
    rows?: string[];
    new?: string;
    out?: string;
    rawNames?: boolean;
    force?: boolean;
  };

async function loadRows(
  saved: SavedResult,
  files: MatrixFiles,
  values: Values,
  printer: Printer,
): Promise<NewRows> {
  if (!isOfRatings(saved.result))
    refuseOption('--new is for a fit of ratings. To place new items in this one, use rcbc assign.');
  const { stored } = await loadNew(saved, files, values, printer);
  const { matrix, items, note } = await about(files.matrix, async () => matchNew(saved, stored, 'rows'));
  printer.say([note]);
  return { matrix, names: items.columnNames };
}

export async function runPredict(path: string, file: string | undefined, values: Values): Promise<void> {
  const { out, json, best, rows } = values;
  checkOptions({ best }, { best: wholeFrom(1) });
  if ((file === undefined) === (best === undefined))
    refuseOption('Give either a table of pairs, or --best with the number of columns to list for each row.');
  if (rows && !best) refuseOption('--rows applies only with --best.');
  if ([path, file, values.new].filter((each) => each === '-').length > 1)
    refuseOption('Only one file can be standard input.');
  // Without --out the table goes to standard output, which is then kept for it alone.
  const printer = new Printer(values, out ? process.stdout : process.stderr);
  const { file: savedFile, saved } = await loadSaved(path);
  const files = values.new === undefined ? undefined : locateMatrix(values.new);
  if (out)
    checkWritable([out], [savedFile, file, ...Object.values(files ?? {})], {
      force: values.force,
      beginning: /^row,column,predicted,(unknown|rank)\n/,
    });
  const forecast = new Forecast(saved, files && (await loadRows(saved, files, values, printer)));

  if (best && !forecast.hasUnseen)
    printer.warn([
      'The fitted table has no missing entry, so --best has no unseen column to list. A zero counts as seen.',
    ]);
  let table: Iterable<Cell[]>;
  if (file === undefined) table = forecast.best(forecast.chosenRows(rows), best as number);
  else {
    const { pairs, notes, warnings } = await about(file, () =>
      forecast.readPairs(fileChunks(file), values.encoding),
    );
    printer.say(notes);
    printer.warn(warnings);
    table = forecast.ofPairs(pairs);
  }
  if (json) table = [...table];
  const content = () => inChunks(written(table, lineWriter(values.rawNames)));
  if (out) {
    await writeAll([{ path: out, content }]);
    printer.say([`Wrote ${out}`]);
  } else if (!json) await pipeline(Readable.from(content()), process.stdout, { end: false });
  if (!json) return;
  const [header, ...lines] = table;
  printer.finish({
    predictions: lines.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]]))),
  });
}
