// Matrices of features by samples with layers planted in them, or with none, and the score of what is found.
import { max, mean, range, shuffler, sum } from 'd3-array';
import { randomCauchy, randomExponential, randomNormal, randomPoisson } from 'd3-random';
import type { Matrix } from '../../src/core';
import { type Random, seededRandom } from '../../src/core/math/random';

export interface Bicluster {
  rows: number[];
  columns: number[];
}

type Draws = ReturnType<typeof drawsFrom>;
/** Where it starts among the shuffled items, and how many it takes. */
type Span = [first: number, length: number];

export interface LayerDesign {
  shape?: [features: number, samples: number];
  /** An effect may differ among the layer's features. */
  layers?: [features: Span, samples: Span, effect: number | ((draws: Draws) => number)][];
  factors?: { count: number; share: number; size: number; values?: 'uniform' | 'exponential' };
  /** The deviation of the log of each item's noise. */
  uneven?: { features?: number; samples?: number };
  normalize?: 'auto';
  /** What becomes of each entry at the end. */
  finish?: (value: number, draws: Draws, feature: number) => number;
}

function drawsFrom(random: Random) {
  const [normal, exponential] = [randomNormal.source(random)(), randomExponential.source(random)(1)];
  return {
    random,
    normal,
    exponential,
    uniform: () => Math.sqrt(12) * (random() - 0.5),
    't(2)': () => normal() / Math.sqrt(exponential()),
    Cauchy: randomCauchy.source(random)(),
  };
}

export const LAYER_NOISES = ['normal', 't(2)', 'Cauchy'] as const;
export type LayerNoise = (typeof LAYER_NOISES)[number] | 'exponential';

const spoiled: LayerDesign['finish'] = (value, { random }) =>
  random() < 0.02 ? 200 * (random() - 0.5) : value;
const counted: LayerDesign['finish'] = (value, { random }, feature) =>
  randomPoisson.source(random)(Math.exp(Math.min(8, 0.5 * value + (feature % 5) - 2)))();
const yesOrNo: LayerDesign['finish'] = (value) => Number(value > 1.5);
const PAIR: LayerDesign['layers'] = [
  [[0, 50], [0, 20], 3],
  [[35, 50], [12, 25], -3],
];

export const PLANTED: Record<string, LayerDesign> = {
  small: { layers: [[[0, 30], [0, 8], 3]] },
  crossed: {
    layers: [
      [[0, 300], [0, 50], 2],
      [[300, 40], [30, 40], 2],
    ],
  },
  overlapping: { layers: range(5).map((k) => [[45 * k, 60], [14 * k, 20], k % 2 ? -3 : 3]) },
  'beneath factors': { layers: [[[0, 40], [0, 15], 3]], factors: { count: 3, share: 1, size: 0.6 } },
  nested: {
    layers: [
      [[0, 100], [0, 40], 3],
      [[70, 60], [0, 15], 3],
    ],
  },
  'mixed effects': {
    layers: [[[0, 80], [0, 25], ({ random }) => (random() < 0.5 ? -1 : 1) * (2 + 3 * random())]],
  },
  'broad and faint': { layers: [[[0, 400], [0, 35], 1.3]] },
  'few features': { layers: [[[0, 6], [0, 40], 6]] },
  'huge and modest': {
    layers: [
      [[0, 40], [0, 10], 50],
      [[30, 40], [5, 30], 2.5],
    ],
  },
  twelve: { shape: [3000, 150], layers: range(12).map((k) => [[35 * k, 40], [11 * k, 18], 3]) },
  'few samples': { shape: [1000, 30], layers: [[[0, 60], [0, 10], 4]] },
  'many samples': {
    shape: [200, 1000],
    layers: [
      [[0, 20], [0, 100], 3],
      [[15, 25], [70, 300], 2.5],
    ],
  },
  'uneven noise': { layers: PAIR, uneven: { features: 0.3, samples: 0.3 } },
  'gross errors': { layers: PAIR, finish: spoiled },
  'yes or no': {
    layers: [
      [[0, 50], [0, 20], 3],
      [[35, 50], [12, 25], 3],
    ],
    finish: yesOrNo,
  },
  'a fifth missing': { layers: PAIR, finish: (value, { random }) => (random() < 0.2 ? Number.NaN : value) },
};

export const UNPLANTED: Record<string, LayerDesign> = {
  'noise alone': {},
  'sparse factors': { factors: { count: 5, share: 0.2, size: 1 } },
  'one strong factor': { factors: { count: 1, share: 1, size: 3 } },
  gradients: { factors: { count: 2, share: 0.3, size: 2, values: 'uniform' } },
  'skewed factors': { factors: { count: 3, share: 0.2, size: 1, values: 'exponential' } },
  'uneven noise': { uneven: { features: 0.5, samples: 0.5 } },
  'gross errors': { factors: { count: 2, share: 0.2, size: 1 }, finish: spoiled },
  'yes or no': { factors: { count: 2, share: 0.3, size: 1 }, finish: yesOrNo },
  counts: { factors: { count: 2, share: 0.3, size: 1 }, finish: counted, normalize: 'auto' },
  'few samples': { shape: [1000, 20], factors: { count: 3, share: 0.2, size: 1 } },
  'many samples': { shape: [200, 1000], factors: { count: 4, share: 0.3, size: 1 } },
};

export function plantLayers(
  design: LayerDesign,
  noise: LayerNoise,
  seed: number,
): { matrix: Matrix; planted: Bicluster[] } {
  const { shape = [2000, 100], layers = [], factors, uneven = {}, finish } = design;
  const [rows, columns] = shape;
  const draws = drawsFrom(seededRandom(seed, 'layers'));
  const noiseOf = (length: number, spread = 0) => range(length).map(() => Math.exp(spread * draws.normal()));
  const [rowNoise, columnNoise] = [noiseOf(rows, uneven.features), noiseOf(columns, uneven.samples)];
  const data = new Float64Array(rows * columns).map(
    (_, at) => draws[noise]() * rowNoise[Math.floor(at / columns)] * columnNoise[at % columns],
  );
  for (let k = 0; factors && k < factors.count; k++) {
    const values = range(columns).map(() => draws[factors.values ?? 'normal']());
    for (let row = 0; row < rows; row++) {
      const loading = draws.random() < factors.share ? factors.size * draws.normal() : 0;
      for (let column = 0; column < columns; column++)
        data[row * columns + column] += loading * values[column];
    }
  }
  const orders = shape.map((length) => shuffler(draws.random)(range(length)));
  const planted = layers.map(([down, across, effect]) => {
    const [own, others] = [down, across].map(([first, length], axis) =>
      orders[axis].slice(first, first + length),
    );
    for (const row of own) {
      const amount = typeof effect === 'number' ? effect : effect(draws);
      for (const column of others) data[row * columns + column] += amount;
    }
    return { rows: own, columns: others };
  });
  const finished = finish ? data.map((value, at) => finish(value, draws, Math.floor(at / columns))) : data;
  return { matrix: { data: finished, rows, columns }, planted };
}

function shared(a: number[], b: number[]): number {
  const inA = new Set(a);
  return sum(b, (item) => Number(inA.has(item)));
}

/** The Jaccard index of two biclusters' entries. The one that was found may name either side of its split. */
function entryMatch(truth: Bicluster, found: Bicluster, samples: number): number {
  const [rows, columns] = [shared(truth.rows, found.rows), shared(truth.columns, found.columns)];
  const match = (common: number, length: number) =>
    (rows * common) / (truth.rows.length * truth.columns.length + found.rows.length * length - rows * common);
  return Math.max(
    match(columns, found.columns.length),
    match(truth.columns.length - columns, samples - found.columns.length),
  );
}

export function jaccard(a: number[], b: number[]): number {
  const common = shared(a, b);
  return common / (a.length + b.length - common);
}

/** The planted layers' mean best match, and how many found ones match none by a tenth. */
export function scoreLayers(
  planted: Bicluster[],
  found: Bicluster[],
  samples: number,
): { recovery: number; extra: number } {
  const best = (truth: Bicluster) => max(found, (layer) => entryMatch(truth, layer, samples)) ?? 0;
  return {
    recovery: mean(planted, best) ?? Number.NaN,
    extra: found.filter((layer) => planted.every((truth) => entryMatch(truth, layer, samples) < 0.1)).length,
  };
}
