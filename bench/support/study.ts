// What the studies share.
import { readFile } from 'node:fs/promises';
import { randomCauchy } from 'd3-random';
import type { Matrix } from '../../src/core';
import { seededRandom } from '../../src/core/math/random';
import { type Dataset, readDataset } from '../../src/io';
import { type CellPartition, type Noise, simulate } from '../../src/simulate';

export const NOISES: Noise[] = ['cauchy', 'lognormal', 't', 'pareto', 'sgt'];
export const SIZES = [4, 5] as const;

/** Dykstra's iteration can stall for thousands of rounds. */
export const BRIEF = { maxIterations: 100 };

/** The method was developed on seeds below this, so the studies start here. */
const FIRST_SEED = 200_001;

export const seeds = (count: number): number[] => Array.from({ length: count }, (_, at) => FIRST_SEED + at);

export async function readFileData(path: string): Promise<Dataset> {
  return (await readDataset(await readFile(path))).dataset;
}

/** The standard Cauchy distribution is t(1). */
export function withCauchyNoise(matrix: Matrix, seed: number): Matrix {
  const draw = randomCauchy.source(seededRandom(seed, 'noise'))();
  return { ...matrix, data: matrix.data.map((value) => value + draw()) };
}

/** A file, or a simulated matrix: a checkerboard such as `1000x100`, or counts such as `counts:1000x100`. */
export async function loadSource(source: string): Promise<{ matrix: Matrix; truth?: CellPartition }> {
  const [, counts, rows, columns] = /^(counts:)?(\d+)x(\d+)$/.exec(source) ?? [];
  if (!rows) return readFileData(source);
  const model = counts ? 'counts' : 'checkerboard';
  const { matrix, rowLabels, columnLabels } = simulate({
    model,
    rows: Number(rows),
    columns: Number(columns),
  });
  return { matrix, truth: { rowLabels, columnLabels } };
}
