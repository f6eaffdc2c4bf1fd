// One automatic fit in a process of its own, so that its peak memory is its own. It prints a `Measured`.
import { bicluster } from '../../src/core';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { loadSource } from '../support/study';

export interface Measured {
  shape: string;
  cells: number;
  seconds: number;
  peakBytes: number;
  clusters: string;
  ari: string;
}

const [source, threads] = process.argv.slice(2);
const { matrix, truth } = await loadSource(source);
// Compiling is kept out of the time, or it would flatter the ratio of a large fit to a small one.
for (let seed = 0; seed < 3; seed++) await bicluster(simulate({ seed }).matrix);
const start = performance.now();
const fit = await bicluster(matrix, { backend: 'cpu', threads: Number(threads) });
const measured: Measured = {
  shape: `${matrix.rows} × ${matrix.columns}`,
  cells: matrix.data.length,
  seconds: (performance.now() - start) / 1000,
  peakBytes: process.resourceUsage().maxRSS * 1024,
  clusters: `${fit.blocks.rows} × ${fit.blocks.columns}`,
  ari: truth ? adjustedRandIndex(fit, truth).toFixed(3) : '',
};
console.log(JSON.stringify(measured));
