// The tail of the normal distribution, as a table that the kernels and the host read.
import { memoized } from '../base/memo';
import { TAIL_REACH, TAIL_STEPS } from '../math/assembly/list-names';

/** A pair for each z: −2 log of the chance that a standard normal value lies beyond it, and that value's mean. */
export const tailTable = memoized(() => {
  const last = 2 * TAIL_REACH * TAIL_STEPS + 1;
  const table = new Float32Array(2 * last + 2);
  const density = (step: number) =>
    Math.exp(-0.5 * (step / TAIL_STEPS - TAIL_REACH) ** 2) / Math.sqrt(2 * Math.PI);
  // The sum starts so far out that what it leaves out is lost in rounding.
  for (let step = 2 * last, tail = 0; step >= 0; step--) {
    if (step <= last) table.set([-2 * Math.log(tail), density(step) / tail], 2 * step);
    tail += (density(step) + 4 * density(step - 0.5) + density(step - 1)) / 6 / TAIL_STEPS;
  }
  return table;
});
