import { min, range } from 'd3-array';
import { isEstimate } from '../../io/describe-fit';
import type { Outline } from '../figure/axis';

const STEPS_BELOW = 16;
/** At this share of the λ of the first merge, U still looks like the data. */
const LEAST_SHARE = 1 / 6;

/** The λ that the slider stops at, rising, with the fit's own. One that cannot solve keeps to where the trees are true. */
export function sliderStops(result: Outline['result'], solves: boolean): number[] {
  const { lambda, path } = result;
  const lambdas = path.map((point) => point.lambda).filter((each) => each > 0);
  if (!solves) return rising([lambda, ...lambdas.filter((each) => !isEstimate(result, each))]);
  const least = LEAST_SHARE * (min(lambdas) ?? lambda);
  const below =
    least < lambda ? range(STEPS_BELOW).map((step) => least * (lambda / least) ** (step / STEPS_BELOW)) : [];
  return [...below, lambda, ...lambdas.filter((each) => each > lambda)];
}

const rising = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
