// One WebAssembly memory with its kernels and threads. It is planned, then opened at its final size.
import { startThread } from '#platform';
import { wasm } from '../../../generated/wasm';
import { formatBytes, RcbcError } from '../../base/errors';
import { Control, Field, type Kernel, STRIP, SUMS_PER_TASK } from './assembly/fields';

export type Precision = keyof typeof wasm;
export type Fields = Partial<Record<keyof typeof Field, number>>;

const PAGE = 65_536;
const MOST_PAGES = 65_536;
const MOST_TASKS = 64;
/** Less work than this, in cells, is not worth handing to another thread. */
const CELLS_PER_TASK = 8192;
/** Below this many tasks a job is over before a thread has started. */
const TASKS_PER_THREAD = 6;
const THREAD_SOURCE =
  '({ module, memory }) => new WebAssembly.Instance(module, { env: { memory } }).exports.serve()';

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** How many tasks a job is cut into. It depends on the job alone, so that sums are taken in one order. */
export function taskCount(cells: number, pieces: number): number {
  return Math.max(1, Math.min(MOST_TASKS, pieces, Math.floor(cells / CELLS_PER_TASK)));
}

const modules = new Map<string, Promise<WebAssembly.Module>>();

function compile(precision: Precision, shared: boolean): Promise<WebAssembly.Module> {
  const key = `${precision} ${shared}`;
  let module = modules.get(key);
  if (!module) {
    const text = atob(wasm[precision]);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    // The two builds would differ only in one flag of the imported memory, so one is shipped.
    const memoryImport = '\x06memory\x02';
    if (!shared) bytes[text.indexOf(memoryImport) + memoryImport.length] = 1;
    module = WebAssembly.compile(bytes);
    modules.set(key, module);
  }
  return module;
}

/** Hands out addresses before any memory exists, so that a problem too large is refused first. */
export class Plan {
  readonly realBytes: number;
  readonly sums: number;
  readonly contexts: [address: number, fields: Fields][] = [];
  bytes = roundUp(Control.length * 4, STRIP);

  constructor(
    readonly precision: Precision,
    readonly tasks: number,
  ) {
    this.realBytes = precision === 'f32' ? 4 : 8;
    this.sums = this.reserve(tasks * SUMS_PER_TASK * 8);
  }

  reserve(bytes: number): number {
    const address = this.bytes;
    this.bytes += roundUp(bytes, STRIP);
    return address;
  }

  /** Bytes from one row to the next: whole vectors, and at least a strip. */
  pitch(columns: number): number {
    return Math.max(STRIP, roundUp(columns * this.realBytes, 16));
  }

  context(fields: Fields): number {
    const address = this.reserve(Field.length * 8);
    this.contexts.push([address, { tasks: this.tasks, sums: this.sums, ...fields }]);
    return address;
  }
}

function allocate(bytes: number, shared: boolean): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE);
  const needs = `This fit needs ${formatBytes(bytes)} of memory on the CPU backend`;
  const advice = 'Fit fewer rows or columns, or use fewer neighbours.';
  if (pages > MOST_PAGES) {
    throw new RcbcError(
      'too-large',
      `${needs}, and ${formatBytes(MOST_PAGES * PAGE)} is available. ${advice}`,
    );
  }
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch (cause) {
    throw new RcbcError('too-large', `${needs}, which the system refused. ${advice}`, { cause });
  }
}

export class Workspace {
  readonly reals: Float32Array | Float64Array;
  readonly words: Uint32Array;
  readonly doubles: Float64Array;

  private constructor(
    readonly plan: Plan,
    buffer: ArrayBuffer,
    readonly run: (kernel: Kernel, context: number) => void,
    private readonly stopThreads: (() => void)[],
  ) {
    this.doubles = new Float64Array(buffer);
    this.words = new Uint32Array(buffer);
    this.reals = plan.precision === 'f32' ? new Float32Array(buffer) : this.doubles;
    for (const [context, fields] of plan.contexts) {
      for (const [name, value] of Object.entries(fields))
        this.set(context, Field[name as keyof Fields], value);
    }
  }

  static async open(plan: Plan, threads: number): Promise<Workspace> {
    const helpers = Math.max(0, Math.min(threads, Math.floor(plan.tasks / TASKS_PER_THREAD)) - 1);
    const memory = allocate(plan.bytes, helpers > 0);
    const module = await compile(plan.precision, helpers > 0);
    const { exports } = await WebAssembly.instantiate(module, { env: { memory } });
    const stopThreads = Array.from({ length: helpers }, () => startThread(THREAD_SOURCE, { module, memory }));
    return new Workspace(plan, memory.buffer, exports.run as Workspace['run'], stopThreads);
  }

  get(context: number, field: Field): number {
    return this.doubles[context / 8 + field];
  }

  set(context: number, field: Field, value: number): void {
    this.doubles[context / 8 + field] = value;
  }

  realsAt(address: number, length: number): Float32Array | Float64Array {
    const start = address / this.plan.realBytes;
    return this.reals.subarray(start, start + length);
  }

  /** One of the last kernel's sums, over its tasks. */
  sum(index: number): number {
    let total = 0;
    for (let task = 0; task < this.plan.tasks; task++) {
      total += this.doubles[this.plan.sums / 8 + task * SUMS_PER_TASK + index];
    }
    return total;
  }

  dispose(): void {
    if (this.stopThreads.length === 0) return;
    const control = new Int32Array(this.words.buffer);
    Atomics.store(control, Control.unclaimed, -1);
    Atomics.notify(control, Control.unclaimed);
    for (const stop of this.stopThreads.splice(0)) stop();
  }
}
