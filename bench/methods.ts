// Table 1's settings with one part of the method changed at a time. Run: npm run study:methods -- [seeds, 3]
import { type BiclusterOptions, bicluster, type Matrix } from '../src/core';
import { HUBER_K } from '../src/core/math/robust';
import { measureSpread } from '../src/core/normalize/scale';
import { adjustedRandIndex, simulate } from '../src/simulate';
import { BRIEF, NOISES, SIZES, seeds } from './support/study';
import { average, startTable } from './support/table';

// Refinement hides most differences in the convex fit, so each change is shown without it.
const VARIANTS: Record<string, (x: Matrix) => BiclusterOptions> = {
  default: () => ({}),
  '`refine: false`': () => ({ refine: false }),
  'and τ fixed at 1.345·MAD(X)': (x) => ({ refine: false, tau: HUBER_K * measureSpread(x.data).scale }),
  'and Equation 9': () => ({ refine: false, tau: 'tuning-free' }),
  'and τ = ∞': () => ({ refine: false, tau: Number.POSITIVE_INFINITY }),
  'and Dykstra': () => ({ refine: false, method: 'dykstra', ...BRIEF }),
  "and the paper's weights": () => ({ refine: false, weights: 'paper' }),
  "and `lambda: 'cv'`": () => ({ refine: false, lambda: 'cv' }),
  "`preset: 'paper'`": () => ({ preset: 'paper', ...BRIEF }),
};

const runs = seeds(Number(process.argv[2] ?? 3));
const settings = SIZES.flatMap((size) =>
  NOISES.map((noise) => ({ rowClusters: size, columnClusters: size, noise })),
);
const print = startTable(`Mean ARI, ${runs.length} seeds`, [
  'options',
  ...settings.map(({ rowClusters, noise }) => `${rowClusters} ${noise}`),
]);
for (const [name, optionsFor] of Object.entries(VARIANTS)) {
  const means = [];
  for (const setting of settings) {
    const scores = [];
    for (const seed of runs) {
      const truth = simulate({ ...setting, seed });
      scores.push(adjustedRandIndex(await bicluster(truth.matrix, optionsFor(truth.matrix)), truth));
    }
    means.push(average(scores, 2));
  }
  print([name, ...means]);
}
