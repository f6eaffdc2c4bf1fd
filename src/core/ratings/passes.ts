// The passes over the stored entries that the model asks for.

import type { Backend, HeldLists, ListPass, Pause } from '../backend/backend';
import { addPieces, inputsOf, toPieces } from '../backend/lists';
import { tailTable } from '../backend/tail';
import { answerAtOnce, answerInTurn } from '../base/asking';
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

export const onHost = <Result>(asking: Asking<Result>): Result => answerAtOnce(asking, sumOnHost);

/** Lists go to the backend when they are first asked about, and stay until they are released. */
export class Passes {
  private readonly held = new Map<Lists, HeldLists>();

  constructor(
    private readonly backend: Backend,
    private readonly pause: Pause,
  ) {}

  answer<Result>(asking: Asking<Result>): Promise<Result> {
    return answerInTurn(asking, async (question) => {
      await this.pause();
      const { lists, across, width } = question;
      const held = this.held.get(lists) ?? (await this.backend.lists(lists, across.length / PLANES / width));
      this.held.set(lists, held);
      return held.sum(question);
    });
  }

  release(): void {
    for (const held of this.held.values()) held.dispose();
    this.held.clear();
  }
}
