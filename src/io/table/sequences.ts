// Patterns that tell numbers used as labels from measurements.

type Values = readonly number[] | Float64Array;

export const areWhole = (values: Values): boolean => values.every((value) => Number.isInteger(value));

export const areDistinct = (values: Values | readonly unknown[]): boolean =>
  new Set(values).size === values.length;

/** Each value comes twice or more, on average. */
export const areRepeating = (values: Values | readonly unknown[]): boolean =>
  2 * new Set(values).size <= values.length;

/** A few values, each in one run: 2, 2, 0, 0, 1, 1. */
export function areGrouped(values: Values): boolean {
  const runs = values.filter((value, at) => value !== values[at - 1]).length;
  return runs > 1 && runs === new Set(values).size && areRepeating(values);
}

/** A few values, in turn: 1, 2, 3, 1, 2, 3. */
export function areCycling(values: Values): boolean {
  const period = new Set(values).size;
  return period > 1 && areRepeating(values) && values.every((value, at) => value === values[at % period]);
}

export const areRising = (values: Values): boolean =>
  values.every((value, at) => at === 0 || value > values[at - 1]);

/** 0, 1, 2, … or 1, 2, 3, … */
export const areCounting = (values: Values): boolean =>
  (values[0] === 0 || values[0] === 1) && values.every((value, at) => value === values[0] + at);

export const areYears = (values: Values): boolean =>
  areWhole(values) && values.every((value) => value >= 1700 && value <= 2200);

/** Never falling, and not all alike: 0, 0, 6, 6, 24, 24. */
export const areSorted = (values: Values): boolean =>
  values[0] < values[values.length - 1] && values.every((value, at) => at === 0 || value >= values[at - 1]);
