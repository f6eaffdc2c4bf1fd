// From a matrix and settings to the problem that the solver takes: scale, pilot, τ and graphs.

import type { Backend } from '../backend/backend';
import { emptyGraph, type Graph } from '../backend/graph';
import { type Axes, type AxisName, otherAxis, perAxisInTurn } from '../base/axes';
import type { Matrix } from '../base/types';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { transpose } from '../math/dense';
import { seededRandom } from '../math/random';
import { HUBER_K } from '../math/robust';
import { measureSpread, type Scaled, standardise } from '../normalize/scale';
import { fitPilot, type Pilot } from '../pilot/pilot';
import { autoGraph } from './auto';
import { givenGraphs } from './given';
import { paperGraph, stretchXi } from './paper';

const PAPER_NEIGHBORS = 5;

export interface Model {
  matrix: Matrix;
  /** The matrix in units of its robust scale. */
  robust: Scaled;
  /** Whether many cells share one value, as in counts and binary data. */
  tied: boolean;
  /** Fitted on first use. */
  pilot(): Promise<Pilot>;
  /** In the data's units. Under Equation 9 this is where τ starts. */
  tau: number;
  graphs: Axes<Graph>;
}

export const isClustered = ({ axes }: Settings, axis: AxisName): boolean => axes !== otherAxis(axis);

async function buildGraphs(
  backend: Backend,
  { robust, pilot }: Pick<Model, 'robust' | 'pilot'>,
  settings: Settings,
): Promise<Axes<Graph>> {
  const { weights, delta } = settings;
  const { cells } = robust;
  const given = typeof weights === 'object' ? givenGraphs(weights, cells.rows, cells.columns) : null;
  const xi = weights === 'paper' ? stretchXi(settings.xi, cells) : 0;
  return perAxisInTurn(async (axis) => {
    const neighbors = axis === 'rows' ? settings.rowNeighbors : settings.columnNeighbors;
    if (!isClustered(settings, axis)) return emptyGraph(cells[axis]);
    if (given) return given[axis];
    if (weights === 'auto') {
      return autoGraph(backend, await pilot(), axis, seededRandom(settings.seed, 'graph'), neighbors);
    }
    return paperGraph(backend, axis === 'rows' ? cells : transpose(cells), {
      neighbors: neighbors ?? PAPER_NEIGHBORS,
      xi,
      delta: delta === undefined ? HUBER_K : delta / robust.unit,
    });
  });
}

/** Without `job` nothing is reported, as in a fold of cross-validation. */
export async function buildModel(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
  job?: Job,
): Promise<Model> {
  job?.begin('pilot', 0.1);
  const { center, scale, step } = measureSpread(matrix);
  const robust = standardise(matrix, center, scale);
  let fitted: Promise<Pilot> | undefined;
  const pilot = () => {
    // The pilot is no more robust than the caller's τ, so that squared loss behaves as squared loss throughout.
    const leastLimit = typeof settings.tau === 'number' ? Math.min(settings.tau / scale, 2 * robust.cap) : 0;
    fitted ??= fitPilot(backend, robust.cells, step / scale, leastLimit, settings.seed);
    return fitted;
  };
  const chosenTau = settings.tau === 'auto' ? (await pilot()).tau : HUBER_K;
  const tau = typeof settings.tau === 'number' ? settings.tau : chosenTau * scale;
  job?.begin('graph', 0.05);
  return {
    matrix,
    robust,
    tied: step > 0,
    pilot,
    tau,
    graphs: await buildGraphs(backend, { robust, pilot }, settings),
  };
}
