// Normalises new items as a fit's own were. The other axis keeps its numbers, and each new item gets its own.

import { type AxisName, otherAxis, perAxis } from '../base/axes';
import { refuseOption } from '../base/option-rules';
import type { AxisNormalization, BiclusterOptions, Matrix, Normalization } from '../base/types';
import { pickItems, toList } from '../math/dense';
import { extentOf } from '../math/entries';
import { indices } from '../math/random';
import { quantile } from '../math/robust';
import { isNormalized, isOfAmounts, lazilyNormalized, noNormalization, normalized, withFloor } from './apply';
import { onHost } from './asking';
import { checkPerSample, extendBatches, fitBatches } from './batches';
import { REACH } from './constants';
import { placesWithout } from './faint';
import { factorsAgainst, fitFactors, levelsAgainst, startingLevels, steadiness } from './margins';
import { followingDepths, refuseNegatives, toDepths } from './normalize';
import { contentOrder } from './order';
import { summariseItems } from './summaries';
import { survey } from './survey';

/** What is known of new samples. */
export type SampleFacts = Pick<BiclusterOptions, 'batch' | 'baseline'>;

const inFileOrder = ({ rows, columns }: Matrix) => ({ rows: indices(rows), columns: indices(columns) });

function spreadsOf(matrix: Matrix, axis: AxisName) {
  return summariseItems(matrix, axis, indices(matrix[axis]), indices(matrix[otherAxis(axis)]));
}

function extendTransform(
  added: Matrix,
  axis: AxisName,
  fitted: Matrix,
  normalization: Normalization,
  { areSamples = false, given }: { areSamples?: boolean; given?: readonly number[] | undefined } = {},
): Normalization {
  const { transform } = normalization;
  const other = otherAxis(axis);
  const had = normalization[axis];
  const own: AxisNormalization = noNormalization()[axis];
  const made = { ...normalization, [axis]: own };
  const isAmount = isOfAmounts(normalization);
  if (isAmount && extentOf(added)[0] < 0) refuseNegatives(added, `The fit was normalised by "${transform}"`);
  const order = inFileOrder(fitted);
  const modest = isAmount ? survey(fitted, order).modest : 0;
  if (had.depths) {
    own.depths = given
      ? toDepths(given, normalization.baseline)
      : toDepths(
          factorsAgainst(added, axis, onHost(fitFactors(fitted, axis, order, modest))[other], true, modest),
        );
  }
  const { levels: across, depths: acrossDepths } = normalization[other];
  if (transform === 'correlations') {
    // A new item's variance is not among its entries. It gets the one that makes its correlations of the usual size.
    const sizes = (values: Matrix) => {
      const { levels, spreads } = spreadsOf(values, axis);
      return levels.map((level, item) => Math.hypot(level, spreads[item]));
    };
    const usual = quantile(sizes(normalized(fitted, normalization)), 0.5);
    own.scales = Array.from(sizes(normalized(added, made)), (size) => size / usual || 1);
  } else if (had.scales) {
    const { levels, spreads } = spreadsOf(added, axis);
    own.levels = Array.from(levels);
    own.scales = Array.from(spreads, (spread) => spread || 1);
  } else if (had.levels && given) {
    own.levels =
      had.depths && own.depths
        ? toList(followingDepths(had.levels, had.depths, own.depths))
        : given.map((level) => level - (normalization.baseline ?? 0));
  } else if (had.levels && across && transform === 'sqrt') {
    const roots = normalized(added, {
      ...made,
      [other]: { depths: acrossDepths, levels: null, scales: null },
    });
    const factors = factorsAgainst(
      roots,
      axis,
      Float64Array.from(across),
      had.depths !== null,
      Math.sqrt(modest) / 2,
    );
    own.levels = Array.from(factors);
  } else if (had.levels) {
    const values = normalized(fitted, normalization);
    const limit = REACH * quantile(spreadsOf(values, axis).spreads, 0.75);
    // As in the fit, which weighed the features before it knew any level.
    const unlevelled = { ...normalization, ...perAxis((each) => ({ ...normalization[each], levels: null })) };
    const weights =
      areSamples && across
        ? steadiness(
            startingLevels(lazilyNormalized(fitted, unlevelled), other, contentOrder(fitted)).spreads,
          )
        : undefined;
    own.levels = toList(levelsAgainst(normalized(added, made), axis, limit, weights));
  }
  return made;
}

/** `added` lies the same way up as `fitted`, which is the matrix that `normalization` was made from. */
export function extendNormalization(
  added: Matrix,
  axis: AxisName,
  fitted: Matrix,
  { batches, floor, ...normalization }: Normalization = noNormalization(),
  { batch, baseline, areSamples }: SampleFacts & { areSamples: boolean },
): Normalization {
  const kind = normalization[axis].depths ? 'depths' : 'levels';
  const given =
    normalization.baseline !== undefined && baseline?.axis === axis && baseline.kind === kind
      ? baseline.values
      : undefined;
  if (given) checkPerSample('baseline', given, added, axis);
  // The floor belongs to certain features, and new ones are not among them.
  const kept = floor?.axis === axis ? undefined : floor;
  const made = {
    ...extendTransform(withFloor(added, kept), axis, withFloor(fitted, floor), normalization, {
      areSamples,
      given,
    }),
    ...(kept && { floor: kept }),
  };
  if (batch && batches?.axis !== axis)
    refuseOption(`Option batch is given, but the fit's ${axis} had no batches.`);
  if (!batches) return made;
  const values = normalized(added, made);
  if (batches.axis !== axis) {
    const names = batches.labels.map((label) => batches.names[label]);
    return { ...made, batches: fitBatches(values, batches.axis, names, indices(names.length)) };
  }
  if (!batch) refuseOption(`Batches were removed from this fit, so each new sample needs one: set batch.`);
  return { ...made, batches: extendBatches(values, batch, batches) };
}

/** Gives the faint features their numbers, in a normalisation that was made from the `seen` ones. */
export function withFaintFeatures(
  normalization: Normalization,
  matrix: Matrix,
  seen: Matrix,
  features: AxisName,
  faint: Int32Array,
): Normalization {
  if (faint.length === 0 || !isNormalized(normalization)) return normalization;
  const theirs = extendTransform(pickItems(matrix, features, faint), features, seen, normalization)[features];
  const places = placesWithout(matrix[features], faint);
  const joined = (part: keyof AxisNormalization) => {
    const [own, others] = [normalization[features][part], theirs[part]];
    let next = 0;
    return own && others && Array.from(places, (place) => (place < 0 ? others[next++] : own[place]));
  };
  return {
    ...normalization,
    [features]: { depths: null, levels: joined('levels'), scales: joined('scales') },
  };
}
