import { threadCount } from '#platform';
import type { Backend, Pause } from '../backend';
import { nearest } from './neighbors';
import { loadSketch } from './sketch';
import { CpuSolver } from './solver';

export function cpuBackend(pause: Pause, mostThreads = Number.POSITIVE_INFINITY): Backend {
  const threads = Math.min(mostThreads, threadCount());
  return {
    name: 'cpu',
    solver: (problem) => CpuSolver.load(problem, threads, pause),
    sketch: (cells) => loadSketch(cells, threads, pause),
    nearest: (search) => nearest(search, threads, pause),
    dispose() {},
  };
}
