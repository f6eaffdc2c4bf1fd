import { randomCauchy, randomGamma, randomLogNormal, randomNormal, randomPareto } from 'd3-random';

type Random = () => number;

/** The paper's heavy-tailed noises. Each turns a uniform source into a source of that noise. */
export const noises = {
  cauchy: (uniform) => randomCauchy.source(uniform)(0, 1.5),
  lognormal: (uniform) => randomLogNormal.source(uniform)(0, 2),
  t: (uniform) => studentT(uniform, 1),
  pareto: (uniform) => randomPareto.source(uniform)(2),
  sgt: skewedT,
  none: () => () => 0,
} satisfies Record<string, (uniform: Random) => Random>;

export type Noise = keyof typeof noises;

function studentT(uniform: Random, degrees: number): Random {
  const normal = randomNormal.source(uniform)();
  const chiSquared = randomGamma.source(uniform)(degrees / 2, 2);
  return () => normal() / Math.sqrt(chiSquared() / degrees);
}

/**
 * The skewed generalised t with p = 2, q = 2.5 and skewness 0.75, moved to mean 0 and variance q/(q − 2) = 5.
 * At p = 2 it is Student's t on 2q = 5 degrees of freedom, with its halves stretched by 1 ± skewness.
 */
function skewedT(uniform: Random): Random {
  const skewness = 0.75;
  const t = studentT(uniform, 5);
  const meanAbsoluteT = (4 * Math.sqrt(5)) / (3 * Math.PI);
  const meanSquareT = 5 / 3;
  const mean = 2 * skewness * meanAbsoluteT;
  const variance = (1 + 3 * skewness ** 2) * meanSquareT - mean ** 2;
  const scale = Math.sqrt(5 / variance);
  return () => {
    const stretch = uniform() < (1 + skewness) / 2 ? skewness + 1 : skewness - 1;
    return scale * (stretch * Math.abs(t()) - mean);
  };
}
