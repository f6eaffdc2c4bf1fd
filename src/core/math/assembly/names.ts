// This file is valid TypeScript and AssemblyScript.

/** The edges of a path are put in another order within stretches of this many, whose forces stay in the cache. */
export const STRETCH = 256;

/** How a formula's step joins a value with a number. */
export enum Join {
  add,
  subtract,
  multiply,
  divide,
}
