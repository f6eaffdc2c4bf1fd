// The default choice of clusters. Tight ones, as in a true checkerboard, are counted by likelihood. Likelihood
// would slice the looser clusters of real data ever finer, so those are counted by the gaps in the graph.
import { variance } from 'd3-array';
import type { Cells, Pause } from '../backend/backend';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import type { Model } from '../graph/model';
import { transpose } from '../math/dense';
import { HANDFUL, type Partition, singletons, toPartition } from '../math/partition';
import type { Random } from '../math/random';
import type { Pilot } from '../pilot/pilot';
import type { AxisChooser, Candidates } from './axis';
import { Sharpener } from './checkerboard/sharpen';
import { MOST_CLUSTERS } from './mixture/climb';
import { obviousGroups } from './obvious';

const FLAT_VARIANCE = 1.5;

export interface Refined {
  partition: Partition;
  /** Whether the checkerboard model had the last word. */
  sharpened: boolean;
  /** The count that the data supports, known only for tight clusters. */
  supported?: number;
}

/** Null for an axis that is not clustered. */
type Choosers = Axes<AxisChooser | null>;

/** One direction on which all rows agree, and all columns, is only the mean of skewed noise. */
function hasSignal({ rank, scores }: Pilot): boolean {
  const varies = (axis: AxisName) => {
    const { data, columns } = scores[axis];
    return (variance(data.filter((_, at) => at % columns === 0)) ?? 0) > FLAT_VARIANCE;
  };
  return rank > 1 || (rank === 1 && AXES.some(varies));
}

/** The checkerboard's search on the axes that are nearly tight, if there are any. */
async function sharpen(
  model: Model,
  choosers: Choosers,
  candidates: Axes<Candidates>,
  random: Random,
  pause: Pause,
): Promise<Sharpener | undefined> {
  const { cells } = model.robust;
  const promising = AXES.filter((axis) => candidates[axis].fine && Sharpener.canSharpen(cells, axis));
  // The checkerboard models are robust by nature, which a caller who asks for squared loss does not want.
  if (promising.length === 0 || !Number.isFinite(model.tau) || AXES.some((axis) => !choosers[axis]))
    return undefined;
  const start = perAxis((axis) => candidates[axis].fine ?? candidates[axis].coarse);
  const sharpener = new Sharpener(
    cells,
    { tied: model.tied, tau: (await model.pilot()).tau },
    start,
    random,
    pause,
  );
  await sharpener.search(promising);
  return sharpener;
}

/** The groups that are plain to the eye, if the axis is a handful and they are more than were `found`. */
function orObvious(found: Partition, cells: Cells, axis: AxisName): Partition {
  if (cells[axis] > HANDFUL) return found;
  const obvious = obviousGroups(axis === 'rows' ? cells : transpose(cells));
  return obvious && obvious.count > found.count ? obvious : found;
}

export async function refine(
  model: Model,
  choosers: Choosers,
  counts: Axes<number | undefined>,
  random: Random,
  pause: Pause,
): Promise<Axes<Refined>> {
  const { cells } = model.robust;
  const isNoise = !hasSignal(await model.pilot());
  const candidates = await perAxisInTurn(async (axis): Promise<Candidates> => {
    if (!choosers[axis]) return { coarse: singletons(cells[axis]) };
    if (isNoise) return { coarse: toPartition(new Int32Array(cells[axis])) };
    return choosers[axis].candidates(cells[otherAxis(axis)]);
  });
  const sharpener = await sharpen(model, choosers, candidates, random, pause);
  const sharps = await perAxisInTurn(async (axis) => sharpener?.clusters(axis));
  const tights = perAxis((axis) => {
    if (!choosers[axis] || isNoise) return candidates[axis].coarse;
    const likeliest = sharps[axis] ?? candidates[axis].fine;
    const isTight =
      likeliest && choosers[axis].isTight(likeliest, candidates[axis], likeliest === sharps[axis]);
    return isTight ? likeliest : undefined;
  });

  return perAxisInTurn(async (axis): Promise<Refined> => {
    const { coarse } = candidates[axis];
    if (!choosers[axis]) return { partition: coarse, sharpened: false };
    // One loose axis shows that the data is no true checkerboard, and then likelihood may not add clusters.
    const isTrusted = tights[otherAxis(axis)] || (tights[axis]?.count ?? 0) <= coarse.count;
    const tight = isTrusted ? tights[axis] : undefined;
    const chosen = orObvious(tight ?? coarse, cells, axis);
    const sharpened = chosen === sharps[axis];
    const supported = tight && chosen.count;
    const count = counts[axis] ?? chosen.count;
    if (count === chosen.count) return { partition: chosen, sharpened, supported };

    const forced = sharpened && count <= MOST_CLUSTERS ? await sharpener?.clusters(axis, count) : undefined;
    if (forced?.count === count) return { partition: forced, sharpened, supported };
    const partition = await choosers[axis].withCount(count, chosen, tight !== undefined);
    return { partition, sharpened: false, supported };
  });
}
