// The graphs that do not depend on the clusters.

import type { Backend } from '../backend/backend';
import { type Axes, type AxisName, otherAxis, perAxisInTurn } from '../base/axes';
import type { Settings } from '../input/options';
import { transpose } from '../math/dense';
import { emptyGraph, type Graph } from '../math/graph';
import { HUBER_K } from '../math/robust';
import type { Observations } from '../pilot/observations';
import { givenGraphs } from './given';
import { paperGraph, stretchXi } from './paper';

const PAPER_NEIGHBORS = 5;

export const isClustered = ({ axes }: Settings, axis: AxisName): boolean => axes !== otherAxis(axis);

export const neighborsOf = (settings: Settings, axis: AxisName): number | undefined =>
  axis === 'rows' ? settings.rowNeighbors : settings.columnNeighbors;

/** The caller's graphs, or else the paper's. */
export async function fixedGraphs(
  backend: Backend,
  { robust }: Observations,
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
    return paperGraph(backend, axis === 'rows' ? cells : transpose(cells), {
      neighbors: neighbors ?? PAPER_NEIGHBORS,
      xi,
      delta: delta === undefined ? HUBER_K : delta / robust.unit,
    });
  });
}
