// Numbers that both backends' kernels must agree on. This file is valid TypeScript and AssemblyScript.

export const OVER_RELAXATION = 1.5;

/** A start leaves out what lies beyond this many times max(1, τ), unless the solution will follow it. */
export const START_LIMIT = 3.0;

/** Conjugate gradients stop at this r·D⁻¹r, above the sums that f32 can no longer divide. */
export const LEAST_SQUARES = 1e-28;

/** The most force that a warm start gives an edge, so that f32 can hold its square. */
export const MOST_START_FORCE = 1e12;

/** A cell's place within a bin is counted in this many steps, so that sums of places are whole numbers. */
export const BIN_STEPS = 16384.0;
