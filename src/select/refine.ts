// The default choice of clusters. Tight ones, as in a true checkerboard, are counted by likelihood. Likelihood
// would slice the looser clusters of real data ever finer, so those are counted by the gaps in the graph.
import { variance } from 'd3-array';
import { AXES, type Axes, otherAxis, perAxis, perAxisInTurn } from '../axes';
import type { Pause } from '../backend/backend';
import { transpose } from '../math/dense';
import { HANDFUL, type Partition, singletons, toPartition } from '../math/partition';
import type { Random } from '../math/random';
import type { Model } from '../model';
import type { Matrix } from '../types';
import type { AxisChooser, Candidates } from './axis';
import { Sharpener } from './checkerboard/sharpen';
import { MOST_CLUSTERS } from './mixture/climb';
import { obviousGroups } from './obvious';

const FLAT_VARIANCE = 1.5;

function leadingVariance({ data, columns }: Matrix): number {
  return variance(data.filter((_, at) => at % columns === 0)) ?? 0;
}

export interface Refined {
  partition: Partition;
  /** Whether the checkerboard model had the last word. */
  sharpened: boolean;
  /** The count that the data supports, known only for tight clusters. */
  supported?: number;
}

/** An axis with no chooser is not clustered. */
export async function refine(
  model: Model,
  choosers: Axes<AxisChooser | null>,
  counts: Axes<number | undefined>,
  random: Random,
  pause: Pause,
): Promise<Axes<Refined>> {
  const { cells } = model.robust;
  const { rank, scores, tau } = await model.pilot();
  // One direction on which all rows agree, and all columns, is only the mean of skewed noise.
  const hasSignal =
    rank > 1 || (rank === 1 && AXES.some((axis) => leadingVariance(scores[axis]) > FLAT_VARIANCE));
  const candidates = await perAxisInTurn(async (axis): Promise<Candidates> => {
    if (!choosers[axis]) return { coarse: singletons(cells[axis]) };
    return hasSignal
      ? choosers[axis].candidates(cells[otherAxis(axis)])
      : { coarse: toPartition(new Int32Array(cells[axis])) };
  });

  const promising = AXES.filter((axis) => candidates[axis].fine && Sharpener.canSharpen(cells, axis));
  const start = perAxis((axis) => candidates[axis].fine ?? candidates[axis].coarse);
  // The checkerboard models are robust by nature, which a caller who asks for squared loss does not want.
  const isWorthIt =
    promising.length > 0 && Number.isFinite(model.tau) && AXES.every((axis) => choosers[axis]);
  const sharpener = isWorthIt
    ? new Sharpener(cells, { tied: model.tied, tau }, start, random, pause)
    : undefined;
  await sharpener?.search(promising);

  const sharps = await perAxisInTurn(async (axis) => sharpener?.clusters(axis));
  const tights = perAxis((axis) => {
    const [chooser, { coarse, fine }] = [choosers[axis], candidates[axis]];
    const likeliest = sharps[axis] ?? fine;
    if (!chooser || !hasSignal) return coarse;
    return likeliest && chooser.isTight(likeliest, candidates[axis], likeliest === sharps[axis])
      ? likeliest
      : undefined;
  });

  return perAxisInTurn(async (axis): Promise<Refined> => {
    const [chooser, count, { coarse }, sharp] = [
      choosers[axis],
      counts[axis],
      candidates[axis],
      sharps[axis],
    ];
    if (!chooser) return { partition: coarse, sharpened: false };
    // One loose axis shows that the data is no true checkerboard, and then likelihood may not add clusters.
    const isTrusted = tights[otherAxis(axis)] || (tights[axis]?.count ?? 0) <= coarse.count;
    const tight = isTrusted ? tights[axis] : undefined;
    const obvious =
      cells[axis] <= HANDFUL ? obviousGroups(axis === 'rows' ? cells : transpose(cells)) : undefined;
    const chosen = obvious && obvious.count > (tight ?? coarse).count ? obvious : (tight ?? coarse);
    const supported = tight && chosen.count;
    if (count === undefined || count === chosen.count)
      return { partition: chosen, sharpened: chosen === sharp, supported };
    const forced =
      chosen === sharp && count <= MOST_CLUSTERS ? await sharpener?.clusters(axis, count) : undefined;
    if (forced?.count === count) return { partition: forced, sharpened: true, supported };
    return {
      partition: await chooser.withCount(count, chosen, tight !== undefined),
      sharpened: false,
      supported,
    };
  });
}
