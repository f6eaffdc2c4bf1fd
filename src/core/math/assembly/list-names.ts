// What a pass over lists of entries and its kernels share. This file is valid TypeScript and AssemblyScript.

/** What a pass adds up. `ListPass` in backend/backend.ts has the formulas. */
export enum Terms {
  products,
  misfits,
  pulls,
}

/** For each item and column: the numbers that a pass reads of the other axis's, and the sums that it makes. */
export const PLANES = 3;
export const SUMS = 5;

/** The table of the normal tail goes this far to either side, with this many steps in a standard deviation. */
export const TAIL_REACH = 8;
export const TAIL_STEPS = 128;
