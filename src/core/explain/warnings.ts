// What a user should know about a fit that still gave a result.
import { AXES, type Axes, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import { formatBound } from '../base/errors';
import type { AxisStructure, Matrix } from '../base/types';
import { isClustered } from '../graph/fixed';
import type { Settings } from '../input/options';
import { groupSizes, HANDFUL, leastSize, type Partition, smallestSize } from '../math/partition';
import type { Solution } from '../solver/problem';

/** An axis shorter than this leaves too few cells to tell a pattern from noise. */
export const LEAST_LENGTH = 5;
/** The share of the items that may be groups of one. */
const MOST_ALONE = 0.25;
/** Times the pilot's τ. Under normal noise Equation 9 gives about twice that. */
const UNPROTECTED = 10;
const ONE_BLOCK = 'No clusters stand out from the noise, so the whole matrix is one block.';

export function structureWarnings(
  matrix: Matrix,
  partitions: Axes<Partition>,
  asked: Axes<number | undefined>,
  structures: Axes<AxisStructure | null>,
): string[] {
  const warnings: string[] = [];
  if (Math.min(matrix.rows, matrix.columns) < LEAST_LENGTH) {
    warnings.push(
      `A ${matrix.rows} × ${matrix.columns} matrix leaves little to tell a pattern from noise, so check the clusters by eye.`,
    );
  }
  if (AXES.every((axis) => partitions[axis].count === 1 && asked[axis] === undefined)) {
    warnings.push(ONE_BLOCK);
  } else if (AXES.every((axis) => structures[axis]?.kind === 'none' && asked[axis] === undefined)) {
    warnings.push(
      'No clusters stand out from the noise. Only the features that were barely seen are set apart.',
    );
  }
  return warnings;
}

const SLICED = { gradient: 'one gradient', cycle: 'one cycle', cloud: 'a continuum' };

/** Slices of genes are to be expected beside clusters of samples, so the samples decide unless they are one cluster. */
export function continuumWarnings(
  matrix: Matrix,
  structures: Axes<AxisStructure | null>,
  asked: Axes<number | undefined>,
  samples: AxisName,
): string[] {
  const axis = [samples, otherAxis(samples)].find((each) => (structures[each]?.kind ?? 'none') !== 'none');
  // So few items have a warning of their own.
  if (!axis || matrix[axis] < LEAST_LENGTH) return [];
  const { kind, shape = 'cloud' } = structures[axis] as AxisStructure;
  return kind === 'continuum' && asked[axis] === undefined
    ? [
        `No gaps separate the clusters of ${axis}. They are slices of ${SLICED[shape]}, so their number and borders are not firm.`,
      ]
    : [];
}

/** `pilotTau` is the noise's own scale. Equation 9 lets only a few residuals exceed τ, however many are wild. */
export function unprotectedWarnings(tau: number, pilotTau: number | undefined, settings: Settings): string[] {
  return settings.tau === 'tuning-free' && pilotTau && tau > UNPROTECTED * pilotTau
    ? [
        `Equation 9 gave τ = ${formatBound(tau)}, which leaves the blocks' values open to outliers. The clusters were chosen at τ = ${formatBound(pilotTau)}. To protect the values too, set tau: 'auto'.`,
      ]
    : [];
}

/** For labels that are a solution's own groups. Under heavy tails the published τ and score follow the outliers. */
export function unfusedWarnings(
  settings: Settings,
  groups: Axes<Partition>,
  asked: Axes<number | undefined>,
  converged: boolean,
): string[] {
  const { lambda, tau, validation } = settings;
  const shares = AXES.flatMap((axis) => {
    const items = groups[axis].labels.length;
    const alone = groupSizes(groups[axis]).filter((size) => size === 1).length;
    const isJudged = isClustered(settings, axis) && items > HANDFUL && !asked[axis];
    return isJudged && alone > MOST_ALONE * items ? `${alone} of the ${items} ${axis}` : [];
  });
  // A λ of the caller's is not to blame if its solve was cut short.
  if (shares.length === 0 || lambda === 0 || (typeof lambda === 'number' && !converged)) return [];
  const isPublished = lambda === 'cv' && (tau === 'tuning-free' || validation === 'paper');
  const advice =
    typeof lambda === 'number'
      ? 'Take a larger lambda, or leave it out.'
      : `To choose clusters along the path, set refine: true.${isPublished ? " The paper's τ and score are also distorted by heavy tails: set tau: 'auto' and validation: 'robust'." : ''}`;
  return [`At this λ little has fused: ${shares.join(' and ')} are left alone. ${advice}`];
}

const askedFor = (axis: AxisName): string => `${SINGULAR[axis]} clusters were asked for`;

/** Whether a warning ceases to hold when the axis is cut into `count` clusters. */
export const isOutdated = (warning: string, axis: AxisName, count: number): boolean =>
  warning.includes(askedFor(axis)) || (warning === ONE_BLOCK && count > 1);

/** `supported` is the count that the data supports, where that is known. */
export function countWarnings(
  axis: AxisName,
  partition: Partition,
  asked?: number,
  supported = asked,
): string[] {
  if (asked === undefined || supported === undefined) return [];
  const opening = `${asked} ${askedFor(axis)}, but`;
  const smallest = smallestSize(partition);
  if (partition.count > asked)
    return [
      `${opening} without refinement the strays beside them stand alone, which makes ${partition.count}.`,
    ];
  if (partition.count < asked)
    return [`${opening} only ${partition.count} could be formed from ${partition.labels.length} ${axis}.`];
  if (supported < asked) return [`${opening} the data supports ${supported}. The other splits follow noise.`];
  if (smallest < leastSize(partition.labels.length))
    return [`${opening} the smallest holds only ${smallest} of the ${partition.labels.length} ${axis}.`];
  return [];
}

function stopWarnings({ status, iterations, gap }: Solution, { tolerance, method }: Settings): string[] {
  if (status === 'converged') return [];
  const opening = `did not converge to a tolerance of ${tolerance}`;
  const proved = `Its objective is proved to be within ${formatBound(gap)} of the minimum.`;
  if (status === 'stalled')
    return [
      method === 'dykstra'
        ? `Dykstra's iteration stalled and ${opening}, so it was stopped after ${iterations} iterations. Take a larger lambda, or method 'joint', which does not stall.`
        : `The fit ${opening}, since rounding stopped it after ${iterations} iterations. ${proved} Accept that, take a larger tolerance, or make missing any entries that lie extremely far out.`,
    ];
  const stalls =
    method === 'dykstra'
      ? " Dykstra's iteration can stall under the Huber loss, which method 'joint' does not."
      : '';
  return [`The fit ${opening} in ${iterations} iterations. Raise maxIterations or the tolerance.${stalls}`];
}

export const solverWarnings = (solution: Solution, settings: Settings): string[] => [
  ...stopWarnings(solution, settings),
  ...(solution.rootless
    ? ['Equation 9 has no root here, since too few residuals are nonzero. τ kept its last value.']
    : []),
];
