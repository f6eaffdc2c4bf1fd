import { once } from 'node:events';
import { resolve } from 'node:path';
import { RcbcError } from '../../core/shared';
import { inChunks } from '../../io/chunks';
import { csvLine, matrixLines } from '../../io/csv';
import { count } from '../../io/phrases';
import { type SimulateOptions, simulate } from '../../simulate';
import { checkWritable, type Output, writeAll } from '../files';
import { valuesOf } from '../flags/flag';
import type { Printing } from '../flags/output';
import { simulateFlags } from '../flags/simulate';
import { Printer } from '../printer';

/** How the matrix and the truth begin. A long header may be all that is seen. */
const SIMULATED = /^(,c1[,c\d]*(\nr1,|$)|name,truth(,batch)?\nr1,)/;

export async function runSimulate(
  values: SimulateOptions & Printing & { out?: string; truth?: string; force?: boolean },
): Promise<void> {
  const { truth } = values;
  const out = values.out === '-' ? undefined : values.out;
  if (out === undefined && values.json)
    throw new RcbcError('invalid-option', '--json needs --out, as the matrix goes to standard output.');
  if (out && truth && resolve(out) === resolve(truth))
    throw new RcbcError('invalid-option', '--out and --truth name the same file.');

  const { matrix, means, rowLabels, columnLabels, batch } = simulate(valuesOf(simulateFlags, values));
  const rowNames = rowLabels.map((_, row) => `r${row + 1}`);
  const columnNames = columnLabels.map((_, column) => `c${column + 1}`);
  const matrixText = () => inChunks(matrixLines(matrix, rowNames, columnNames));
  const truthText = () =>
    inChunks([
      csvLine(['name', 'truth', ...(batch ? ['batch'] : [])]),
      ...rowLabels.map((label, row) => csvLine([rowNames[row], label + 1, ...(batch ? [null] : [])])),
      ...columnLabels.map((label, column) =>
        csvLine([columnNames[column], label + 1, ...(batch ? [`b${batch[column] + 1}`] : [])]),
      ),
    ]);

  const outputs: Output[] = [];
  if (out) outputs.push({ path: out, content: matrixText });
  if (truth) outputs.push({ path: truth, content: truthText });
  const files = outputs.map(({ path }) => path);
  checkWritable(files, [], { force: values.force, beginning: SIMULATED });
  await writeAll(outputs);
  if (!out) return print(matrixText());

  const printer = new Printer(values);
  const { rows, columns } = matrix;
  printer.say([
    `Wrote ${files.join(' and ')}: ${count(rows, 'row')} × ${count(columns, 'column')} in ${means.rows} × ${means.columns} clusters.`,
  ]);
  printer.finish({ rows, columns, rowClusters: means.rows, columnClusters: means.columns, files });
}

async function print(chunks: Iterable<string>): Promise<void> {
  for (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}
