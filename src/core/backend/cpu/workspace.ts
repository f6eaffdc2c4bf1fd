// One job's part of an arena. It is planned, then claimed at its final size.
import { clamp } from '../../math/robust';
import type { Arena, Precision } from './arena';
import { Field, type Kernel, MOST_TASKS, STRIP, SUMS_PER_TASK } from './assembly/fields';

export type Fields = Partial<Record<keyof typeof Field, number>>;

/** Less work than this, in cells, is not worth handing to another thread. */
const CELLS_PER_TASK = 8192;
/** Each task has sums of its own, so beyond the usual count only a very large job gets more. */
const TASKS = { usual: 64, cellsForMore: 65_536 };

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** How many tasks a job is cut into. It depends on the job alone, so that sums are taken in one order. */
export function taskCount(cells: number, pieces: number): number {
  const most = clamp(cells / TASKS.cellsForMore, TASKS.usual, MOST_TASKS);
  return Math.max(1, Math.floor(Math.min(most, pieces, cells / CELLS_PER_TASK)));
}

/** Hands out addresses before the memory exists, so that a problem too large is refused first. */
export class Plan {
  readonly realBytes: number;
  readonly sums: number;
  readonly contexts: [address: number, fields: Fields][] = [];
  end: number;

  constructor(
    readonly arena: Arena,
    readonly precision: Precision,
    readonly tasks: number,
  ) {
    this.end = arena.top;
    this.realBytes = precision === 'f32' ? 4 : 8;
    this.sums = this.reserve(tasks * SUMS_PER_TASK * 8);
  }

  reserve(bytes: number): number {
    const address = this.end;
    this.end += roundUp(bytes, STRIP);
    return address;
  }

  context(fields: Fields): number {
    const address = this.reserve(Field.length * 8);
    this.contexts.push([address, { tasks: this.tasks, sums: this.sums, ...fields }]);
    return address;
  }
}

export class Workspace {
  private readonly arena: Arena;
  private isOpen = true;

  /** Nothing may be awaited between making the plan and this, or another job could take its place. */
  constructor(readonly plan: Plan) {
    this.arena = plan.arena;
    this.arena.claim(plan.end, plan.tasks);
    for (const [context, fields] of plan.contexts) this.assign(context, fields);
  }

  get words(): Uint32Array {
    return this.arena.views.words;
  }

  get doubles(): Float64Array {
    return this.arena.views.doubles;
  }

  run(kernel: Kernel, context: number): void {
    this.arena.run(kernel, context);
  }

  get(context: number, field: Field): number {
    return this.doubles[context / 8 + field];
  }

  set(context: number, field: Field, value: number): void {
    this.doubles[context / 8 + field] = value;
  }

  assign(context: number, fields: Fields): void {
    for (const [name, value] of Object.entries(fields)) this.set(context, Field[name as keyof Fields], value);
  }

  singlesAt(address: number, length: number): Float32Array {
    return this.arena.views.singles.subarray(address / 4, address / 4 + length);
  }

  realsAt(address: number, length: number): Float32Array | Float64Array {
    if (this.plan.precision === 'f32') return this.singlesAt(address, length);
    return this.doubles.subarray(address / 8, address / 8 + length);
  }

  /** One of the last kernel's sums, over its tasks. */
  sum(index: number): number {
    const { doubles, plan } = this;
    let total = 0;
    for (let task = 0; task < plan.tasks; task++)
      total += doubles[plan.sums / 8 + task * SUMS_PER_TASK + index];
    return total;
  }

  dispose(): void {
    if (this.isOpen) this.arena.release(this.plan.end);
    this.isOpen = false;
  }
}
