import { threadCount } from '#platform';
import type { Backend, Pause } from '../backend';
import { Arena, type Precision } from './arena';
import { holdLists } from './lists';
import { nearest } from './neighbors';
import { CpuSketch } from './sketch';
import { CpuSolver, precisionOf } from './solver';

export function cpuBackend(pause: Pause, mostThreads = Number.POSITIVE_INFINITY): Backend {
  const threads = Math.min(mostThreads, threadCount());
  const arenas = new Map<Precision, Arena>();
  async function arenaOf(precision: Precision): Promise<Arena> {
    const arena = arenas.get(precision) ?? (await Arena.open(precision, threads));
    arenas.set(precision, arena);
    return arena;
  }
  return {
    name: 'cpu',
    get small() {
      return this;
    },
    solver: async (problem) => new CpuSolver(await arenaOf(precisionOf(problem)), problem, pause),
    sketch: async (cells) => new CpuSketch(await arenaOf('f32'), cells, pause),
    lists: async (lists) => holdLists(await arenaOf('f32'), lists),
    nearest: async (search) => nearest(await arenaOf('f32'), search, pause),
    dispose() {
      for (const arena of arenas.values()) arena.dispose();
      arenas.clear();
    },
  };
}
