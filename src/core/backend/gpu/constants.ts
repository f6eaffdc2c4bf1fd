// Numbers that the host and the shaders share. scripts/embed-shaders.ts declares them in every kernel.

export { TAIL_REACH, TAIL_STEPS } from '../../math/assembly/list-names';

/** What a missing cell holds on the device. f32 holds it exactly, and no scaled cell comes near it. */
export const MISSING = 2 ** 100;

/** The least divisor. A GPU may round anything under 1.2e-38 to zero. */
export const SMALLEST = 1e-37;
