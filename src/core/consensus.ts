// How often each two items share a cluster in the resamples that hold both, as in Monti's consensus clustering.
import { AXES, type AxisName } from './base/axes';
import { formatBytes, RcbcError } from './base/errors';
import type { StabilityOptions } from './base/stability-types';
import type { Matrix } from './base/types';

/** Their matrix is 200 MB. */
const MOST_ITEMS = 5000;

/** The clusters that one resample gave its items. */
export interface Resampled {
  /** In rising order. */
  items: number[];
  labels: number[];
}

/** The axes that the option names, as far as the samples' is known. One that is too long is refused. */
export function consensusAxes(
  asked: StabilityOptions['consensus'],
  shape: Pick<Matrix, AxisName>,
  samples: AxisName | null | undefined,
): AxisName[] {
  const named = asked === 'samples' ? samples : asked;
  const axes = AXES.filter((axis) => named === axis || named === 'both');
  const long = axes.find((axis) => shape[axis] > MOST_ITEMS);
  if (!long) return axes;
  throw new RcbcError(
    'too-large',
    `Option consensus would take ${formatBytes(8 * shape[long] ** 2)} for the ${shape[long]} ${long}, and is limited to ${MOST_ITEMS} items. Ask for the other axis, or fit fewer ${long}.`,
  );
}

export function consensusOf(length: number, resamples: Resampled[]): Matrix {
  const data = new Float64Array(length * length);
  // A line at a time, so that the counts need no second matrix.
  const drawn = new Int32Array(length);
  const places = resamples.map(() => 0);
  for (let item = 0; item < length; item++) {
    const line = data.subarray(item * length, (item + 1) * length);
    drawn.fill(0);
    resamples.forEach(({ items, labels }, run) => {
      if (items[places[run]] !== item) return;
      const label = labels[places[run]++];
      for (let place = 0; place < items.length; place++) {
        drawn[items[place]]++;
        line[items[place]] += +(labels[place] === label);
      }
    });
    for (let other = 0; other < length; other++) line[other] /= drawn[other];
    line[item] = 1;
  }
  return { data, rows: length, columns: length };
}
