// Simulated single cells: each molecule of a cell falls on a gene, by the chances of the cell's type.
import { bisectRight, cumsum, range } from 'd3-array';
import { randomLogNormal } from 'd3-random';
import { seededRandom } from '../../src/core/math/random';

/** Of 100 cells, how many are of each type. */
export const TYPES = [30, 20, 15, 12, 10, 6, 4, 2, 1];

export const typeOf = (cell: number): number => bisectRight(cumsum(TYPES), cell % 100);

export interface Run {
  genes: number;
  /** In a cell of median depth. */
  molecules: number;
  /** In each type, one gene in this many rises sixfold. */
  markerEvery: number;
}

/** Each cell's counts, by gene. They are the same every time. */
export function* drawCells(
  cells: number,
  { genes, molecules, markerEvery }: Run,
): Generator<Map<number, number>> {
  const random = seededRandom(0, 'cells');
  const [level, depth] = [2.2, 0.5].map((sigma) => randomLogNormal.source(random)(0, sigma));
  const levels = range(genes).map(() => Math.min(500, level()));
  const chances = TYPES.map((_, type) =>
    cumsum(levels, (each, gene) => each * (gene % markerEvery === type ? 6 : 1)),
  );
  for (let cell = 0; cell < cells; cell++) {
    const [own, counts] = [chances[typeOf(cell)], new Map<number, number>()];
    for (let left = molecules * depth(); left > 0; left--) {
      const gene = bisectRight(own, random() * own[genes - 1]);
      counts.set(gene, (counts.get(gene) ?? 0) + 1);
    }
    yield counts;
  }
}
