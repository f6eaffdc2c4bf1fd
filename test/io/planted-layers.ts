// A table with two layers that cross, and a sample sheet that knows the weaker one.
import { range } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';

const normal = randomNormal.source(randomLcg(3))();
const samples = range(48);

export const planted = [
  { rows: range(60), columns: range(18) },
  { rows: range(100, 112), columns: range(0, 48, 4) },
];

/** `shift` gives what is added to an entry beside them. */
export function layersCsv(shift = () => 0) {
  const entry = (row, column) =>
    normal() +
    shift(row, column) +
    5 * planted.filter(({ rows, columns }) => rows.includes(row) && columns.includes(column)).length;
  const lines = range(200).map((row) => `g${row},${samples.map((column) => entry(row, column).toFixed(3))}`);
  return [`gene,${samples.map((at) => `s${at}`)}`, ...lines].join('\n');
}

export const layersSheet = [
  'sample,sex,day',
  ...samples.map((at) => `s${at},${at % 4 ? 'M' : 'F'},${at % 3 ? 'late' : 'early'}`),
].join('\n');
