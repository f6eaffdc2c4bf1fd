// The host's time over the kernels' in a path of 20 λ, by the route that a GPU takes. The CPU backend stands in for the
// GPU on one thread, and the time inside its calls is the kernels'. The rest is what an infinitely quick GPU would leave.
import type { Backend } from '../../src/core/backend/backend';
import { cpuBackend } from '../../src/core/backend/cpu';
import { formulate } from '../../src/core/bicluster';
import { goalOf } from '../../src/core/estimate/fit';
import { chooseGrid } from '../../src/core/estimate/grid';
import { Job } from '../../src/core/input/job';
import { toSettings } from '../../src/core/input/options';
import { prepare } from '../../src/core/prepare';
import { Continuation } from '../../src/core/solver/continuation';
import { simulate } from '../../src/simulate';
import { seconds, startTable } from '../support/table';

/** Packing and unpacking are the host's work under either backend. */
const HOST_CALLS = ['small', 'solver', 'sketch', 'solution', 'fusedEdges', 'forces', 'reload', 'dispose'];

type Calls = Record<string, (...given: unknown[]) => unknown>;

const cpuSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

function clocked<Target extends object>(target: Target, add: (spent: number) => void): Target {
  return new Proxy(target, {
    get(_, name: string) {
      const member = (target as Calls)[name];
      if (typeof member !== 'function') return name === 'name' ? 'gpu' : member;
      return async (...given: unknown[]) => {
        const start = cpuSeconds();
        const answer = await member.apply(target, given);
        if (!HOST_CALLS.includes(name)) add(cpuSeconds() - start);
        return name === 'solver' || name === 'sketch' ? clocked(answer as object, add) : answer;
      };
    },
  });
}

export async function measurePathHost(shapes: string[]): Promise<void> {
  const print = startTable('A path of 20 λ with no options, in CPU time', [
    'matrix',
    "the host's time",
    'of which before the first λ',
    'the kernels on one CPU thread',
    'host over kernels',
  ]);
  for (const shape of shapes.filter((each) => /^\d+x\d+$/.test(each))) {
    const [rows, columns] = shape.split('x').map(Number);
    const { matrix } = simulate({ rows, columns });
    const [job, settings] = [new Job(), toSettings({})];
    let kernels = 0;
    const backend = clocked<Backend>(cpuBackend(job.pause, 1), (spent) => {
      kernels += spent;
    });
    const start = cpuSeconds();
    const { observations } = await prepare(backend, matrix, settings);
    const fit = await formulate({ backend, observations, settings, job });
    const posing = cpuSeconds() - start - kernels;
    const solver = new Continuation(backend, fit.problem, settings, job.pause);
    for (const lambda of await chooseGrid(fit, 20)) await solver.solveAt(lambda, goalOf(settings));
    const host = cpuSeconds() - start - kernels;
    backend.dispose();
    print([
      `${rows} × ${columns}`,
      seconds(host),
      seconds(posing),
      seconds(kernels),
      (host / kernels).toFixed(3),
    ]);
  }
}
