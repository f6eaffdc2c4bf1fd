// The constants of stage 1's graph, with their reasons, under the files that use them.
// docs/accuracy.md says what the main ones are worth.

// link.ts

/** Of each point. A short axis gets fewer. */
export const NEIGHBORS = 30;
/** Weights fall with distance, so that about this share of the neighbours count. */
export const COUNTING_SHARE = 1 / 3;
/** Weights are balanced to within this share, unless the graph's pattern does not allow it. */
export const BALANCE = { within: 0.02, rounds: 100 };
/** A weight under this is left out, and a part that is then on its own gets one of this size. */
export const TRACE = 0.002;

// neighbors.ts

/** On a long axis, neighbours are sought within random groups of this size. */
export const GROUP_SIZE = 256;
