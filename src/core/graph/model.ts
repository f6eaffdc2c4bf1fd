// From a subject and settings to the problem that the solver takes: τ and the graphs.

import type { Backend } from '../backend/backend';
import { emptyGraph, type Graph } from '../backend/graph';
import { type Axes, type AxisName, otherAxis, perAxisInTurn } from '../base/axes';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { transpose } from '../math/dense';
import { seededRandom } from '../math/random';
import { HUBER_K } from '../math/robust';
import type { Subject } from '../pilot/subject';
import { autoGraph } from './auto';
import { givenGraphs } from './given';
import { paperGraph, stretchXi } from './paper';

const PAPER_NEIGHBORS = 5;

export interface Model extends Subject {
  /** In the data's units. Under Equation 9 this is where τ starts. */
  tau: number;
  graphs: Axes<Graph>;
}

export const isClustered = ({ axes }: Settings, axis: AxisName): boolean => axes !== otherAxis(axis);

export const neighborsOf = (settings: Settings, axis: AxisName): number | undefined =>
  axis === 'rows' ? settings.rowNeighbors : settings.columnNeighbors;

async function buildGraphs(
  backend: Backend,
  { robust, pilot }: Subject,
  settings: Settings,
): Promise<Axes<Graph>> {
  const { weights, delta } = settings;
  const { cells } = robust;
  const given = typeof weights === 'object' ? givenGraphs(weights, cells.rows, cells.columns) : null;
  const xi = weights === 'paper' ? stretchXi(settings.xi, cells) : 0;
  return perAxisInTurn(async (axis) => {
    const neighbors = neighborsOf(settings, axis);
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
  subject: Subject,
  settings: Settings,
  job?: Job,
): Promise<Model> {
  const chosenTau = settings.tau === 'auto' ? (await subject.pilot()).tau : HUBER_K;
  const tau = typeof settings.tau === 'number' ? settings.tau : chosenTau * subject.robust.unit;
  job?.begin('graph', 0.05);
  return { ...subject, tau, graphs: await buildGraphs(backend, subject, settings) };
}
