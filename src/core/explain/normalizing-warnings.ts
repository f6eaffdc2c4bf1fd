// Warnings that normalising was needed, or took out more than the user may want.
import { mean } from 'd3-array';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import { quote } from '../base/errors';
import type { AxisStructure, Matrix, Normalization } from '../base/types';
import { transpose } from '../math/dense';
import { crossing } from '../math/lazy';
import { centroids, groupMembers, groupSizes, type Partition } from '../math/partition';
import { followClusters, shiftsOf } from '../normalize/depths';
import { placesWithout } from '../normalize/faint';
import type { Diagnosis } from '../normalize/kinds';
import { spreadSample } from '../normalize/order';
import type { Observations } from '../pilot/observations';

/** From this share of the features, a change of direction is a finding that was reversed. */
const REVERSED_SHARE = 0.1;
const SAMPLED_ITEMS = 400;

export const UNLEVELLED_RATINGS =
  "Most entries were never observed, as in ratings. As they are, the clusters may show little but the rows' and columns' levels: set normalize: 'auto'.";

/** For a caller who left `normalize` unset, where the values plainly need it and were no checkerboard without. */
export function normalizingWarnings(structures: Axes<AxisStructure | null>, advised?: Diagnosis): string[] {
  const isLoose = AXES.some(
    (axis) => structures[axis] && structures[axis].criterion !== 'bic' && structures[axis].kind !== 'none',
  );
  return advised && advised.transform !== 'none' && isLoose
    ? [`${advised.reason} As they are, the clusters may show little else: set normalize: 'auto'.`]
    : [];
}

/** How far each feature's mean among some samples lies above that among others. */
function rises(matrix: Matrix, samples: AxisName, features: Int32Array, ends: Int32Array[]): number[] {
  const [from, to] = ends.map((members) => {
    const some = crossing(
      matrix,
      perAxis((axis) => (axis === samples ? members : features)),
    );
    const { data, columns } = samples === 'rows' ? transpose(some) : some;
    return Array.from(
      features,
      (_, at) => mean(data.subarray(at * columns, (at + 1) * columns)) ?? Number.NaN,
    );
  });
  return to.map((level, at) => level - from[at]);
}

/** Where the depths that were removed follow the samples' clusters, and so turned features' changes round. */
export function depthWarnings(
  input: Matrix,
  { matrix, order, traits, robust }: Observations,
  normalization: Normalization,
  clusters: Partition,
): string[] {
  const { samples, faint } = traits;
  const shifts = normalization.baseline === undefined && shiftsOf(normalization, samples);
  if (!shifts || !followClusters(shifts, clusters, matrix[otherAxis(samples)] - faint.length)) return [];
  const removed = centroids({ data: shifts, rows: shifts.length, columns: 1 }, clusters).data;
  const [low, high] = [Math.min(...removed), Math.max(...removed)];
  const members = groupMembers(clusters);
  const ends = [low, high].map((shift) => spreadSample(members[removed.indexOf(shift)], SAMPLED_ITEMS));
  const places = placesWithout(matrix[otherAxis(samples)], faint);
  const features = spreadSample(
    order[otherAxis(samples)].filter((feature) => places[feature] >= 0),
    SAMPLED_ITEMS,
  );
  // A flat feature goes either way by chance.
  const error = robust.unit * Math.sqrt(1 / ends[0].length + 1 / ends[1].length);
  const [asRead, asFitted] = [input, matrix].map((values) => rises(values, samples, features, ends));
  const reversed = features.filter((_, at) => asRead[at] > 0 && asFitted[at] < -error);
  if (reversed.length < REVERSED_SHARE * features.length) return [];
  const [kind, size] = normalization[samples].depths
    ? ['depths', `${(2 ** (high - low)).toPrecision(2)}-fold`]
    : ['levels', `by ${Number((high - low).toPrecision(2))}`];
  return [
    `The ${samples}' ${kind} differ ${size} between their clusters, and were removed. So some ${otherAxis(samples)} are shown as lower where their values are higher. ` +
      `If that difference is a change that the ${otherAxis(samples)} share, as chosen genes may, set keepDepths: true.`,
  ];
}

export function batchWarnings({ batches }: Normalization): string[] {
  if (!batches) return [];
  const { names, axis } = batches;
  if (names.length === 1) return [`All ${axis} are in the batch ${quote(names[0])}, so nothing was removed.`];
  const sizes = groupSizes({ labels: Int32Array.from(batches.labels), count: names.length });
  const alone = names.filter((_, label) => sizes[label] === 1);
  if (alone.length === 0) return [];
  return [
    `${alone.length === 1 ? 'A batch has' : `${alone.length} batches have`} only one sample, such as ${quote(alone[0])}. ` +
      'That leaves nothing to compare it with: removing its batch makes it flat, so its cluster means nothing.',
  ];
}
