import { expect, test } from 'vitest';
import { bicluster, RcbcError } from '../../src/core';

const x = [
  [1, 2, 9],
  [2, null, 8],
  [7, 8, 0],
];

async function expectRefusal(fit, code, message) {
  const error = await fit.catch((reason) => reason);
  expect(error).toBeInstanceOf(RcbcError);
  expect(error).toMatchObject({ name: 'RcbcError', code, message: expect.stringContaining(message) });
}

test.each([
  [[[1, 2], [3]], 'row 1 has length 1, but row 0 has length 2'],
  [[], 'it has 0 rows'],
  [[[], []], 'it has 0 columns'],
  [[[1, Number.NEGATIVE_INFINITY]], 'row 0, column 1 (counting from 0) is -Infinity'],
  [[[1], ['2']], 'row 1, column 0 (counting from 0) is "2"'],
  [[[1, undefined]], 'row 0, column 1 (counting from 0) is undefined'],
  [[[null, Number.NaN]], 'Every entry of the 1 × 2 matrix is missing'],
  [[1, 2], 'Row 0 is 1, but must be an array'],
  ['data.csv', 'The matrix is "data.csv"'],
  [null, 'The matrix is null'],
  [{ data: [1, 2, 3], rows: 2, columns: 2 }, 'has 3 entries, but 2 rows × 2 columns is 4'],
  [{ data: [1], rows: 1 }, 'columns is undefined'],
  [{ data: [], rows: 0, columns: 2 }, 'it has 0 rows'],
  [{ data: Float64Array.of(1, 2, 1 / 0, 4), rows: 2, columns: 2 }, 'row 1, column 0'],
])('the matrix %j is refused: %s', (bad, message) =>
  expectRefusal(bicluster(bad), 'invalid-matrix', message),
);

test.each([
  [{ lambda: -1 }, "lambda is -1, but must be 'auto' or 'cv' or a finite number that is not negative"],
  [{ lambda: Number.NaN }, 'lambda is NaN'],
  [{ lambda: '1' }, 'lambda is "1"'],
  [{ lamda: 1 }, 'Unknown option "lamda". The options are lambda, '],
  [{ tau: 0 }, 'tau is 0'],
  [{ method: 'admm' }, "must be 'joint' or 'dykstra'"],
  [{ rowClusters: 2.5 }, 'rowClusters is 2.5'],
  [{ tolerance: 0 }, 'tolerance is 0'],
  [{ device: {} }, 'must be a GPUDevice'],
  [{ signal: new AbortController() }, 'must be an AbortSignal'],
  [3, 'The options are 3'],
  [{ xi: 1 }, "xi is 1, but it applies only with weights 'paper'"],
  [{ folds: 3 }, "only with lambda 'cv'"],
  [{ axes: 'rows', columnClusters: 2 }, "only with axes 'both' or 'columns'"],
  [{ lambda: 'cv', folds: 9 }, 'folds is 9, but the matrix has only 8 observed entries'],
  [{ weights: { rowEdges: [[0, 3, 1]] } }, 'weights.rowEdges[0] is [0, 3, 1], but 3 is out of range'],
  [{ weights: { columnEdges: [[1, 1, 1]] } }, 'two different columns'],
  [{ weights: { rowEdges: [[0, 1, -1]] } }, 'a weight must be'],
  [{ weights: { rowEdges: [[0, 1]] } }, 'an edge must be [i, j, weight]'],
  [{ weights: { rows: [] } }, 'Unknown option "weights.rows"'],
])('the options %j are refused: %s', (bad, message) =>
  expectRefusal(bicluster(x, bad), 'invalid-option', message),
);

test('every form of a matrix gives one result, and an undefined option is unset', async () => {
  const cells = x.flat().map((cell) => cell ?? Number.NaN);
  const expected = await bicluster(x);
  for (const form of [
    Object.freeze(x.map((row) => Object.freeze([...row]))),
    x.map((row) => Float32Array.from(row, (cell) => cell ?? Number.NaN)),
    { data: x.flat(), rows: 3, columns: 3 },
    { data: Float64Array.from([0, ...cells]).subarray(1), rows: 3, columns: 3 },
  ]) {
    expect(await bicluster(form, { lambda: undefined, folds: undefined })).toEqual(expected);
  }
});
