// The neighbour search on the CPU.
import type { NeighborSearch, Pause } from '../backend';
import type { Arena } from './arena';
import { Field, Kernel } from './assembly/fields';
import { Plan, roundUp, taskCount, Workspace } from './workspace';

/** Points in a panel of assembly/neighbors.ts. */
const PANEL = 8;
/** Compared coordinates that count as one cell, when the search is cut into tasks. */
const COMPARISONS_PER_CELL = 100;
const COMPARISONS_PER_PAUSE = 1e8;

export async function nearest(arena: Arena, search: NeighborSearch, pause: Pause): Promise<Int32Array> {
  const { groupSize, count, cap } = search;
  const { data, rows, columns } = search.points;
  const perPoint = Math.min(groupSize, rows) * columns;
  const plan = new Plan(arena, 'f32', taskCount((rows * perPoint) / COMPARISONS_PER_CELL, rows));
  const length = roundUp(rows, PANEL) * columns;
  const points = plan.reserve(length * 4);
  const neighbors = plan.reserve(rows * count * 4);
  const distances = plan.reserve(plan.tasks * (count * 8 + 128));
  const context = plan.context({ rows, columns, points, groupSize, count, cap, neighbors, distances });
  const workspace = new Workspace(plan);
  try {
    const panels = workspace.realsAt(points, length);
    let largest = 0;
    for (let row = 0, at = 0; row < rows; row++) {
      const start = (row - (row % PANEL)) * columns + (row % PANEL);
      for (let column = 0; column < columns; column++, at++) {
        panels[start + column * PANEL] = data[at];
        largest = Math.max(largest, Math.abs(data[at]));
      }
    }
    // A missing coordinate makes the largest NaN.
    workspace.set(context, Field.isPlain, Number(4 * largest * largest <= cap));
    const span = Math.ceil(COMPARISONS_PER_PAUSE / perPoint);
    for (let first = 0; first < rows; first += span) {
      await pause();
      workspace.set(context, Field.firstPoint, first);
      workspace.set(context, Field.endPoint, Math.min(rows, first + span));
      workspace.run(Kernel.nearest, context);
    }
    return new Int32Array(workspace.words.buffer, neighbors, rows * count).slice();
  } finally {
    workspace.dispose();
  }
}
