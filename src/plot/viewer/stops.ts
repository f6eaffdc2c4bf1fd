import { extent, range, sort } from 'd3-array';
import { isEstimate } from '../../io/describe-fit';
import type { Outline } from '../figure/axis';

const STEPS_BELOW = 16;
/** At this share of the λ of the first merge, U still looks like the data. */
const BEFORE_FIRST = 1 / 6;
/** From this multiple of the last merge below the fit, U hardly changes up to the fit. */
const PAST_LAST = 1.2;

/**
 * The λ that the slider stops at, rising, with the fit's own and one that was saved. One that cannot solve keeps
 * to where the trees are true.
 */
export function sliderStops(result: Outline['result'], solves: boolean, openedAt?: number): number[] {
  const { lambda, path } = result;
  const lambdas = path.map((point) => point.lambda);
  const usable = solves ? lambdas : lambdas.filter((each) => !isEstimate(result, each));
  const below = usable.filter((each) => each > 0 && each < lambda);
  const stops = [
    ...(solves ? ladder(below, lambda) : below),
    lambda,
    ...usable.filter((each) => each > lambda),
  ];
  return openedAt === undefined || stops.includes(openedAt) ? stops : sort([...stops, openedAt]);
}

/** Even steps in log λ, over the stretch in which the data melts into the fit. */
function ladder(merges: number[], lambda: number): number[] {
  if (lambda === 0) return [];
  const [first = lambda, last = lambda] = extent(merges);
  const [low, high] = [BEFORE_FIRST * first, Math.min(lambda, PAST_LAST * last)];
  return range(STEPS_BELOW).map((step) => low * (high / low) ** (step / STEPS_BELOW));
}
