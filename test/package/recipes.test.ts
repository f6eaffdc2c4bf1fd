// The manual's R and Python, on names that are numbers or repeat. Each is skipped where its language is not installed.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { blocksOf, interpreterOf } from './examples';
import { userFolder } from './installed';

const [GENES, SAMPLES] = [300, 18];
const truth = simulate({ model: 'counts', rows: GENES, columns: SAMPLES, seed: 2 });

/** For rows, then columns. */
const NAMES = {
  numbers: [(row) => 1000 - row, (column) => SAMPLES - column],
  repeated: [(row) => `g${row % 100}`, (column) => `s${column % 5}`],
};

function tableWith([rowName, columnName]) {
  const line = (row) => [rowName(row), ...truth.matrix.data.subarray(row * SAMPLES, (row + 1) * SAMPLES)];
  return [['', ...range(SAMPLES).map(columnName)], ...range(GENES).map(line)].join('\n');
}

function recipe(page, language, word = '') {
  const block = blocksOf(page).find((each) => each.language === language && each.text.includes(word));
  return { text: block.text, interpreter: interpreterOf(block) };
}

/** What a script printed after its recipe's own output. */
const after = (printed) =>
  printed
    .split('RESULT\n')[1]
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' '));

describe.each([
  [
    'r',
    `cat("\nRESULT\n"); for (line in list(colnames(values), values[1, ], cutree(tree, 3))) cat(line, "\n")`,
  ],
  ['python', 'print("RESULT")\nfor line in values.columns, values.iloc[0], samples["cut"]: print(*line)'],
])("the walkthrough's %s", (language, check) => {
  const { text, interpreter } = recipe('docs/walkthrough.md', language);

  test.skipIf(!interpreter).each(Object.keys(NAMES))(
    'puts each column under its own leaf: %s',
    async (kind) => {
      const { write, read, command, run } = userFolder();
      write('x.csv', tableWith(NAMES[kind]));
      await command(
        ...'fit x.csv --normalize row-levels --samples columns --column-clusters 3 --no-stability --no-figures --out result'.split(
          ' ',
        ),
      );
      const [names, first, leaves] = after(await run(...interpreter, `${text}\n${check}`));

      const { rowOrder, columnLabels, normalization, blocks } = JSON.parse(read('result/result.json')).result;
      const [top] = rowOrder;
      expect(names).toEqual(range(SAMPLES).map((column) => String(NAMES[kind][1](column))));
      expect(first.map((value) => Math.round(Number(value) + normalization.rows.levels[top]))).toEqual([
        ...truth.matrix.data.subarray(top * SAMPLES, (top + 1) * SAMPLES),
      ]);
      expect([blocks.columns, adjustedRandIndex(leaves, columnLabels)]).toEqual([3, 1]);
    },
  );
});

const inPandas =
  'frame = pd.read_csv("x.csv", header=None, index_col=0, dtype={0: str})\nframe = frame.iloc[1:].set_axis(frame.iloc[0], axis=1).rename_axis(None).rename_axis(None, axis=1)';

describe.each([
  [
    'a DataFrame',
    'python',
    'frame.to_csv',
    `${inPandas}\n_, labels, markers = bicluster(frame)\nprint("RESULT")\nprint(*labels)\nprint(*markers.query("axis == 'column'")["name"])`,
  ],
  [
    'an AnnData',
    'python',
    'write_h5ad',
    `${inPandas}\ndata = anndata.AnnData(frame.T.astype("float32"))\nbicluster(data)\nprint("RESULT")\nprint(*data.obs["rcbc"])`,
  ],
  [
    'an R matrix',
    'r',
    'write.csv',
    `cells <- unname(as.matrix(read.csv("x.csv", header = FALSE)))
    x <- matrix(as.numeric(cells[-1, -1]), nrow(cells) - 1, dimnames = list(cells[-1, 1], cells[1, -1]))
    fit <- bicluster(x); cat("RESULT\n"); cat(fit$columns, "\n"); cat(subset(fit$markers, axis == "column")$name)`,
  ],
])('%s', (_, language, word, use) => {
  const { text, interpreter } = recipe('docs/answers.md', language, word);
  // All but the last paragraph, which is the manual's own use of it.
  const definition = text.slice(0, text.lastIndexOf('\n\n'));

  test.skipIf(!interpreter).each(Object.keys(NAMES))('gets its planted labels back: %s', async (kind) => {
    const { write, run } = userFolder();
    write('x.csv', tableWith(NAMES[kind]));
    const [labels, markers] = after(await run(...interpreter, `${definition}\n${use}`));
    expect(adjustedRandIndex(labels, truth.columnLabels)).toBe(1);
    // The first row cluster is the flat one.
    const marking = range(GENES).flatMap((row) =>
      truth.rowLabels[row] > 0 ? String(NAMES[kind][0](row)) : [],
    );
    if (word !== 'write_h5ad') expect(marking).toEqual(expect.arrayContaining(markers.slice(0, 10)));
  });
});
