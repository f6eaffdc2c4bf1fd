// One WebAssembly memory with its kernels and threads, shared by all of a fit's jobs in one precision. Fresh pages
// and fresh threads are both slow to get, so a job reuses those of the jobs before it.
import { startThread } from '#platform';
import { backendWasm } from '../../../generated/wasm';
import { formatBytes, RcbcError } from '../../base/errors';
import { fromHex, PAGE } from '../../math/wasm';
import { CONTROL_BYTES, Control, DIED, type Kernel } from './assembly/fields';

export type Precision = 'f32' | 'f64';

const MOST_PAGES = 65_536;
const MOST_WARM_BYTES = 2 ** 27;
const MOST_SPARE_BYTES = 2 ** 25;
/** With fewer tasks than this each, threads would mostly wait for the last. */
const TASKS_PER_THREAD = 4;
/** The name "memory" between its length and its kind. */
const MEMORY_IMPORT = '066d656d6f727902';
const THREAD_SOURCE = `({ module, memory }) => {
  const { serve } = new WebAssembly.Instance(module, { env: { memory } }).exports;
  try { serve(); } catch { Atomics.add(new Int32Array(memory.buffer), ${Control.finished}, ${DIED}); }
}`;

const modules = new Map<string, Promise<WebAssembly.Module>>();

function compile(precision: Precision, shared: boolean): Promise<WebAssembly.Module> {
  const key = `${precision} ${shared}`;
  let module = modules.get(key);
  if (!module) {
    // The two builds would differ only in one flag of the imported memory, so one is shipped.
    const flags = shared ? '03' : '01';
    module = WebAssembly.compile(
      fromHex(backendWasm[precision].replace(`${MEMORY_IMPORT}03`, MEMORY_IMPORT + flags)),
    );
    modules.set(key, module);
  }
  return module;
}

function refuse(bytes: number, reason: string, cause?: unknown): never {
  const advice = 'Fit fewer rows or columns, or use fewer neighbours.';
  const message = `This fit needs ${formatBytes(bytes)} of memory on the CPU backend, ${reason}. ${advice}`;
  throw new RcbcError('too-large', message, { cause });
}

/** A shared memory reserves its largest size at once, which a small device may refuse. */
function createMemory(shared: boolean, maximum = MOST_PAGES): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared });
  } catch (cause) {
    return maximum > 1024
      ? createMemory(shared, maximum / 2)
      : refuse(PAGE, 'which the system refused', cause);
  }
}

/** The last small arena of each kind that had no threads, for the next fit to take unless it has been collected. */
const spares = new Map<WebAssembly.Module, WeakRef<Arena>>();

export class Arena {
  /** Growing replaces the buffer, so nobody keeps one of these across a claim. */
  views!: { words: Uint32Array; singles: Float32Array; doubles: Float64Array };
  /** Where each job that is still open ends. */
  private readonly ends = new Set<number>();
  private touched = 0;
  private helpers = 0;
  private readonly stopThreads: (() => void)[] = [];

  private constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly module: WebAssembly.Module,
    private readonly mostThreads: number,
    private readonly runKernel: (kernel: Kernel, context: number) => void,
  ) {
    this.growTo(1);
  }

  static async open(precision: Precision, mostThreads: number): Promise<Arena> {
    const module = await compile(precision, mostThreads > 1);
    const spare = spares.get(module)?.deref();
    spares.delete(module);
    if (spare?.mostThreads === mostThreads) return spare;
    const memory = createMemory(mostThreads > 1);
    const { exports } = await WebAssembly.instantiate(module, { env: { memory } });
    return new Arena(memory, module, mostThreads, exports.run as Arena['runKernel']);
  }

  /** Where the next job begins. */
  get top(): number {
    return Math.max(CONTROL_BYTES, ...this.ends);
  }

  /** Takes the bytes from `top` to `end`, as zeros, and starts the threads that `tasks` can keep busy. */
  claim(end: number, tasks: number): void {
    const { top } = this;
    const pages = Math.ceil(end / PAGE);
    if (pages > MOST_PAGES) refuse(end, `and ${formatBytes(MOST_PAGES * PAGE)} is available`);
    try {
      this.growTo(pages);
    } catch (cause) {
      refuse(end, 'which the system refused', cause);
    }
    for (; this.helpers + 2 <= Math.min(this.mostThreads, tasks / TASKS_PER_THREAD); this.helpers++)
      this.startHelper();
    this.views.doubles.fill(0, top / 8, Math.min(end, this.touched) / 8);
    this.touched = Math.max(this.touched, end);
    this.ends.add(end);
  }

  run(kernel: Kernel, context: number): void {
    const { words } = this.views;
    this.throwIfThreadDied();
    for (; words[Control.retired] > 0; Atomics.sub(words, Control.retired, 1)) this.startHelper();
    this.runKernel(kernel, context);
    this.throwIfThreadDied();
  }

  /** Has idle threads touch the pages that later jobs are likely to need. */
  warm(bytes: number): void {
    if (this.helpers === 0) return;
    const pages = Math.ceil(Math.min(bytes, MOST_WARM_BYTES) / PAGE);
    this.growTo(pages);
    const control = new Int32Array(this.memory.buffer);
    Atomics.store(control, Control.wanted, pages);
    Atomics.notify(control, Control.unclaimed);
  }

  release(end: number): void {
    this.ends.delete(end);
  }

  dispose(): void {
    this.ends.clear();
    if (this.helpers === 0) {
      if (this.touched <= MOST_SPARE_BYTES) spares.set(this.module, new WeakRef(this));
      return;
    }
    const control = new Int32Array(this.memory.buffer);
    Atomics.store(control, Control.unclaimed, -1);
    Atomics.notify(control, Control.unclaimed);
    for (const stop of this.stopThreads.splice(0)) stop();
  }

  /** Its task is half done, so the arena runs nothing more. */
  private throwIfThreadDied(): void {
    if (this.views.words[Control.finished] < DIED) return;
    const advice = 'Try again with threads set to 1, and please report this.';
    throw new RcbcError(
      'cpu-failed',
      `A thread of the CPU backend died in the middle of its work. ${advice}`,
    );
  }

  private startHelper(): void {
    this.stopThreads.push(startThread(THREAD_SOURCE, { module: this.module, memory: this.memory }));
  }

  private growTo(pages: number): void {
    const more = pages - this.memory.buffer.byteLength / PAGE;
    if (more > 0) this.memory.grow(more);
    const { buffer } = this.memory;
    this.views = {
      words: new Uint32Array(buffer),
      singles: new Float32Array(buffer),
      doubles: new Float64Array(buffer),
    };
  }
}
