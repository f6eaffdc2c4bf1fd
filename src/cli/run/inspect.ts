import { entryReader } from '../../core/shared';
import { countMissing } from '../../io/ratings';
import type { InputValues } from '../flags/input';
import type { Printing } from '../flags/output';
import { loadInput, locateMatrix } from '../input';
import { Printer } from '../printer';

export async function runInspect(file: string | undefined, values: InputValues & Printing): Promise<void> {
  const printer = new Printer(values);
  const { dataset, account, known } = await loadInput(locateMatrix(file), values, printer);
  const { rows, columns } = dataset.matrix;
  const [missing, entryAt] = [countMissing(dataset.matrix), entryReader(dataset.matrix)];

  const shown = 5;
  const corner = dataset.rowNames
    .slice(0, shown)
    .map((_, row) => dataset.columnNames.slice(0, shown).map((_, column) => entryAt(row, column)));
  const preview = {
    rowNames: dataset.rowNames.slice(0, shown),
    columnNames: dataset.columnNames.slice(0, shown),
    values: corner,
  };
  printer.say(['', ...previewLines(preview)]);
  printer.finish({
    rows,
    columns,
    missing,
    samples: known.samples ?? null,
    rowAnnotations: dataset.rowAnnotations.map(({ name }) => name),
    columnAnnotations: dataset.columnAnnotations.map(({ name }) => name),
    preview: {
      ...preview,
      values: corner.map((row) => row.map((value) => (Number.isNaN(value) ? null : value))),
    },
    read: account,
  });
}

/** The top left corner, so that a misread is plain to see. */
function previewLines({
  rowNames,
  columnNames,
  values,
}: {
  rowNames: string[];
  columnNames: string[];
  values: number[][];
}): string[] {
  const shorten = (name: string) =>
    (name.length > 14 ? `${name.slice(0, 6)}…${name.slice(-7)}` : name).replace(/\p{Cc}/gu, ' ');
  const show = (value: number) => (Number.isNaN(value) ? 'NA' : String(Number(value.toPrecision(6))));
  const table = [
    ['', ...columnNames.map(shorten)],
    ...values.map((row, at) => [shorten(rowNames[at]), ...row.map(show)]),
  ];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  return table.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join('  '),
  );
}
