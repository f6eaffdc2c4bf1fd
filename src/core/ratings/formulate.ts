// The convex problem of a table of ratings, from its observed entries alone.
import type { Backend } from '../backend/backend';
import { AXES, perAxis } from '../base/axes';
import type { Matrix, Normalization } from '../base/types';
import type { Fit } from '../estimate/fit';
import { onStars } from '../estimate/weights';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { toList } from '../math/dense';
import { clamp, HUBER_K } from '../math/robust';
import { lengthOf, type Stored } from '../math/stored';
import { noNormalization } from '../normalize/apply';
import { CAP } from '../normalize/constants';
import type { Summary } from '../pilot/observations';
import { wantedCounts } from '../select/select';
import { type Found, selectRatings } from './select';
import { asRatings, listsOf, orderOf, Units } from './table';
import { Tastes } from './tastes';

const REASON =
  'Most entries were never observed, as in ratings. So the rows and columns have levels that are shrunk, since most rest on few entries.';

/** The observed entries, if they look like ratings and the options leave the problem to be chosen. */
export function ratingsIn(matrix: Matrix, settings: Settings): Stored | undefined {
  const { normalize = 'none', weights, refine, axes, tau, lambda, missingMeans } = settings;
  const isOpen =
    ['auto', 'none', 'levels'].includes(normalize) &&
    weights === 'auto' &&
    refine &&
    axes === 'both' &&
    tau !== 'tuning-free' &&
    lambda !== 'cv' &&
    missingMeans !== 'low';
  const { batch, baseline, keepDepths, rowNeighbors, columnNeighbors } = settings;
  return isOpen && !(batch || baseline || keepDepths || rowNeighbors || columnNeighbors)
    ? asRatings(matrix)
    : undefined;
}

function normalizationOf(model: Tastes, units: Units, { normalize }: Settings): Normalization {
  const made: Normalization = {
    ...noNormalization(),
    kind: 'ratings',
    reason: normalize === 'auto' ? REASON : '',
  };
  if (!model.form.hasLevels) return made;
  made.rows.levels = toList(model.sides.rows.levels.map((level) => units.restored(level)));
  made.columns.levels = toList(model.sides.columns.levels.map((level) => level * units.unit));
  return { ...made, transform: 'levels' };
}

export interface PosedRatings {
  fit: Required<Fit<Summary>>;
  normalization: Normalization;
  heldOut: Found['heldOut'];
  /** The items with no entry. */
  unseen: Record<'rows' | 'columns', number[]>;
}

/** Stage 1. The model and its copies of the entries end with it, before stage 2 makes its own. */
async function findClusters(backend: Backend, given: Stored, units: Units, settings: Settings, job: Job) {
  const lists = listsOf(units.scaled(given));
  const order = orderOf(lists);
  const hasLevels = (settings.normalize ?? 'none') !== 'none';
  const leastLimit = typeof settings.tau === 'number' ? settings.tau / units.unit : 0;
  const { model, ...found } = await selectRatings(lists, wantedCounts(settings), {
    backend,
    job,
    order,
    blank: (some) => new Tastes(some, { ...units.form, hasLevels, leastLimit }),
  });
  return {
    ...found,
    order,
    normalization: normalizationOf(model, units, settings),
    noise: Math.sqrt(model.variance),
    unseen: perAxis((axis) => toList(order[axis].filter((item) => lengthOf(lists[axis], item) === 0).sort())),
  };
}

export async function formulateRatings(
  backend: Backend,
  given: Stored,
  settings: Settings,
  job: Job,
): Promise<PosedRatings> {
  const units = new Units(given);
  const { scores, selection, heldOut, order, normalization, noise, unseen } = await findClusters(
    backend,
    given,
    units,
    settings,
    job,
  );
  const [down, across] = AXES.map((axis) => normalization[axis].levels);
  const matrix =
    down && across ? given.mapped((value, row, column) => value - (down[row] + across[column])) : given;
  const [center, unit, cap] = [down ? 0 : units.center, units.unit, CAP.f64];
  const cells = matrix.mapped((value) => clamp((value - center) / unit, -cap, cap));
  const observations: Summary = {
    matrix,
    order,
    robust: { cells, center, unit, cap },
    traits: { samples: settings.samples ?? 'rows', isSymmetric: false, faint: new Int32Array(0) },
    pilot: async () => ({ scores, tau: HUBER_K * noise, pull: noise }),
  };
  const tau = typeof settings.tau === 'number' ? settings.tau : HUBER_K * noise * unit;
  const loss = { matrix, tau, reach: tau, scaled: observations.robust };
  return {
    fit: await onStars({ backend, observations, settings, job }, loss, selection),
    normalization,
    heldOut: { ...heldOut, error: heldOut.error * unit, levelsError: heldOut.levelsError * unit },
    unseen,
  };
}
