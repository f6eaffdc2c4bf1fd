// Planted designs for the count: features by samples, with many, rare or no clusters of samples.
import { range, shuffler } from 'd3-array';
import { randomNormal, randomPoisson } from 'd3-random';
import { seededRandom } from '../../src/core/math/random';

export function drawsFrom(seed: number) {
  const uniform = seededRandom(seed, 'design');
  const normal = randomNormal.source(uniform)();
  const counts = randomPoisson.source(uniform);
  return {
    uniform,
    normal,
    t2: () => normal() / Math.sqrt(-Math.log(1 - uniform())),
    logNormal: (mean: number, sd: number) => Math.exp(mean + sd * normal()),
    poisson: (rate: number) => counts(rate)(),
    classes: (sizes: number[]) =>
      shuffler(uniform)(sizes.flatMap((size, label) => Array<number>(size).fill(label))),
  };
}

type Draws = ReturnType<typeof drawsFrom>;
export type Design = (draws: Draws) => { x: number[][]; classes: number[] };

const equal = (clusters: number, size: number): number[] => Array(clusters).fill(size);

/** Each cluster raises features of its own, beside 200 that are flat. */
export const marked =
  (sizes: number[], rise = 4, noise: 'normal' | 't2' = 'normal', markers = 20): Design =>
  (draws) => {
    const classes = draws.classes(sizes);
    const x = range(markers * sizes.length + 200).map((feature) =>
      classes.map((label) => rise * Number(label === Math.floor(feature / markers)) + draws[noise]()),
    );
    return { x, classes };
  };

/** Each cluster has a mean of its own in every feature. With `looseness`, its samples also vary along five gradients. */
export const scattered =
  (sizes: number[], features: number, spread: number, looseness = 0): Design =>
  ({ classes: drawClasses, normal }) => {
    const classes = drawClasses(sizes);
    const places = classes.map(() => range(5).map(() => looseness * normal()));
    const x = range(features).map(() => {
      const [means, slopes] = [sizes.map(() => spread * normal()), range(5).map(() => normal())];
      return classes.map((label, sample) =>
        slopes.reduce((sum, slope, k) => sum + slope * places[sample][k], means[label] + normal()),
      );
    });
    return { x, classes };
  };

/** Overdispersed counts at uneven depths. Each tissue raises a twentieth of the genes eightfold. */
export const tissues =
  (sizes: number[], genes: number): Design =>
  ({ classes: drawClasses, logNormal, poisson, uniform }) => {
    const classes = drawClasses(sizes);
    const depths = classes.map(() => logNormal(0, 0.4));
    const x = range(genes).map(() => {
      const level = logNormal(4, 1.2);
      const rates = sizes.map(() => level * (uniform() < 0.05 ? 8 : 1));
      return classes.map((label, sample) => poisson(rates[label] * depths[sample] * logNormal(0, 0.25)));
    });
    return { x, classes };
  };

const fewMarkers: Design = ({ classes: drawClasses, normal }) => {
  const classes = drawClasses([92, 8]);
  return {
    classes,
    x: range(2000).map((gene) => classes.map((label) => 3 * label * Number(gene < 30) + normal())),
  };
};

export const CLUSTERED: Record<string, Design> = {
  '8 clusters of 4, by markers': marked(equal(8, 4)),
  '30 clusters of 5, by markers': marked(equal(30, 5)),
  '30 clusters of 5, by markers, t(2) noise': marked(equal(30, 5), 6, 't2'),
  '20 clusters of 3, by markers 20 deviations up': marked(equal(20, 3), 20),
  '60 clusters of 4, by markers': marked(equal(60, 4), 5),
  '45 clusters of 6, by markers, t(2) noise': marked(equal(45, 6), 6, 't2'),
  '20 clusters of 5, by markers, t(2) noise': marked(equal(20, 5), 6, 't2'),
  '40 clusters of 10': scattered(equal(40, 10), 200, 1.5),
  '25 loose clusters of 8': scattered(equal(25, 8), 200, 1.5, 0.3),
  '12 clusters of 10, 7 deviations apart': scattered(equal(12, 10), 50, 0.7),
  '24 tissues of 4, counts': tissues(equal(24, 4), 2000),
  '40 tissues of 3, counts': tissues(equal(40, 3), 1000),
  '90, 5 and 5': scattered([90, 5, 5], 60, 1.5),
  '170, 22, 6 and 2': scattered([170, 22, 6, 2], 60, 1.5),
  '500, 60, 8 and 3, loose': scattered([500, 60, 8, 3], 100, 1.5, 0.3),
  '92 and 8, in 30 of 2,000 features': fewMarkers,
};

/** `feature` draws one feature: its entry as a function of the sample. `place` draws what a sample has in all of them. */
const unclustered =
  (
    features: number,
    samples: number,
    feature: (draws: Draws) => (place: number) => number,
    place: (draws: Draws, share: number) => number = (_, share) => share,
  ): Design =>
  (draws) => {
    const places = range(samples).map((sample) => place(draws, sample / samples));
    return { x: range(features).map(() => places.map(feature(draws))), classes: places.map(() => 0) };
  };

const depthsAlone = (features: number, samples: number) =>
  unclustered(
    features,
    samples,
    ({ logNormal, poisson }) => {
      const level = logNormal(4, 1);
      return (depth) => poisson(level * depth * logNormal(0, 0.2));
    },
    ({ logNormal }) => logNormal(0, 0.5),
  );

const linear = ({ normal }: Draws) => {
  const slope = 3 * normal();
  return (place: number) => slope * (2 * place - 1) + normal();
};

const sigmoid = ({ normal, uniform }: Draws) => {
  const [size, middle] = [4 * normal(), 0.2 + 0.6 * uniform()];
  return (place: number) => size / (1 + Math.exp(10 * (middle - place))) + normal();
};

const periodic = ({ normal, uniform }: Draws) => {
  const [size, phase] = [3 * normal(), uniform()];
  return (place: number) => size * Math.cos(2 * Math.PI * (place - phase)) + normal();
};

export const UNCLUSTERED: Record<string, Design> = {
  'normal, 6 × 6': unclustered(
    6,
    6,
    ({ normal }) =>
      () =>
        normal(),
  ),
  'normal, 500 × 6': unclustered(
    500,
    6,
    ({ normal }) =>
      () =>
        normal(),
  ),
  'log-normal, 12 × 8': unclustered(
    12,
    8,
    ({ logNormal }) =>
      () =>
        logNormal(0, 1),
  ),
  'Poisson(0.3), 200 × 6': unclustered(
    200,
    6,
    ({ poisson }) =>
      () =>
        poisson(0.3),
  ),
  'Poisson(0.1), 500 × 10': unclustered(
    500,
    10,
    ({ poisson }) =>
      () =>
        poisson(0.1),
  ),
  'Poisson(1), 100 × 20': unclustered(
    100,
    20,
    ({ poisson }) =>
      () =>
        poisson(1),
  ),
  'depths alone, 6 × 6': depthsAlone(6, 6),
  'depths alone, 10 × 8': depthsAlone(10, 8),
  'depths alone, 15 × 20': depthsAlone(15, 20),
  'depths alone, 2,000 × 12': depthsAlone(2000, 12),
  'an even gradient, 100 × 30': unclustered(100, 30, linear),
  'an even gradient, 300 × 12': unclustered(300, 12, linear),
  'an even gradient, 100 × 200': unclustered(100, 200, linear),
  'a gradient at random places, 100 × 30': unclustered(100, 30, linear, ({ uniform }) => uniform()),
  'a dose series, 200 × 24': unclustered(200, 24, sigmoid),
  'a cycle, 200 × 24': unclustered(200, 24, periodic),
  'a cycle at random phases, 100 × 80': unclustered(100, 80, periodic, ({ uniform }) => uniform()),
  'a cloud in five directions, 100 × 60': scattered([60], 100, 0, 1),
};
