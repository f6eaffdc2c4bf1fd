// The model asks for its passes over the entries. So one text serves a fit, whose backend answers, and the synchronous
// functions, which the host answers.
import type { Backend, HeldLists, ListPass, Pause } from '../backend/backend';
import { addPieces, inputsOf, toPieces } from '../backend/lists';
import { tailTable } from '../backend/tail';
import { PLANES, SUMS } from '../math/assembly/list-names';
import { Call } from '../math/call';
import type { Lists } from '../math/stored';

export interface Question extends ListPass {
  lists: Lists;
}

/** The sums that it is told hold until it asks again. */
export type Asking<Result> = Generator<Question, Result, Float32Array>;

/** Copies rows of `width` numbers to where they lie `pitch` apart, as a pass reads them. */
export function copyRows(rows: Float64Array, width: number, into: Float32Array, pitch: number): void {
  for (let at = 0, to = 0; at < rows.length; to += pitch)
    for (let k = 0; k < width; k++) into[to + k] = rows[at++];
}

export function sumOnHost({ lists, ...pass }: Question): Float32Array {
  const call = new Call();
  const [pieces, count] = toPieces(lists);
  const addresses = [pieces, lists.others, lists.values, tailTable(), ...inputsOf(pass)].map((array) =>
    call.put(array.length, array),
  );
  const length = count * SUMS * pass.width;
  const sums = call.reserve(length);
  call.kernels.sumPieces(0, count, ...addresses, sums);
  return addPieces(call.reals(sums, length), lists, pass.width);
}

export function onHost<Result>(asking: Asking<Result>): Result {
  let next = asking.next();
  while (!next.done) next = asking.next(sumOnHost(next.value));
  return next.value;
}

/** Lists go to the backend when they are first asked about, and stay until they are released. */
export class Passes {
  private readonly held = new Map<Lists, HeldLists>();

  constructor(
    private readonly backend: Backend,
    private readonly pause: Pause,
  ) {}

  async answer<Result>(asking: Asking<Result>): Promise<Result> {
    let next = asking.next();
    while (!next.done) {
      await this.pause();
      const { lists, across, width } = next.value;
      const held = this.held.get(lists) ?? (await this.backend.lists(lists, across.length / PLANES / width));
      this.held.set(lists, held);
      next = asking.next(await held.sum(next.value));
    }
    return next.value;
  }

  release(): void {
    for (const held of this.held.values()) held.dispose();
    this.held.clear();
  }
}
