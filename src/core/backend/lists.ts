// What the passes over lists share. A list is summed in short pieces, so that a long one keeps no thread waiting and f32 loses little.
import { SUMS } from '../math/assembly/list-names';
import { type Lists, lengthOf } from '../math/stored';
import type { ListPass } from './backend';
import { NO_CAP } from './tally';

export const PIECE_ENTRIES = 64;

/** An empty list has a piece too. */
const piecesIn = (lists: Lists, item: number): number =>
  Math.ceil(lengthOf(lists, item) / PIECE_ENTRIES) || 1;

/** Each piece's item and first entry, and one more pair for the end. */
export function toPieces(lists: Lists): [pieces: Int32Array, count: number] {
  const { starts, values } = lists;
  const pieces = new Int32Array(2 * (starts.length + Math.ceil(values.length / PIECE_ENTRIES)));
  let count = 0;
  for (let item = 0; item + 1 < starts.length; item++) {
    for (let piece = 0; piece < piecesIn(lists, item); piece++, count++) {
      pieces[2 * count] = item;
      pieces[2 * count + 1] = starts[item] + piece * PIECE_ENTRIES;
    }
  }
  pieces[2 * count + 1] = values.length;
  return [pieces, count];
}

/** Turns the pieces' sums into the items', in place. */
export function addPieces(sums: Float32Array, lists: Lists, width: number): Float32Array {
  const pitch = SUMS * width;
  let to = 0;
  let from = 0;
  for (let item = 0, at = 0; item + 1 < lists.starts.length; item++) {
    const end = at + pitch * piecesIn(lists, item);
    // Most lists are one piece, and move with the next that is not.
    if (end > at + pitch) {
      for (let first = at; first < at + pitch; first++) {
        let sum = 0;
        for (let part = first; part < end; part += pitch) sum += sums[part];
        sums[first] = sum;
      }
      sums.copyWithin(to, from, at + pitch);
      to += at + pitch - from;
      from = end;
    }
    at = end;
  }
  return sums.copyWithin(to, from).subarray(0, to + sums.length - from);
}

/** The arrays that a kernel reads. The settings lie as the struct in shaders/sum-pieces.wgsl has them. */
export function inputsOf(pass: ListPass): [settings: Int32Array, ...Float32Array[]] {
  const none = new Float32Array(0);
  const { terms, width, levels = none, shares = none, across, limit = 0, weight = 0, scale } = pass;
  const { low = -NO_CAP, high = NO_CAP, margin = 0 } = scale ?? {};
  const settings = Int32Array.of(terms, width, 0, 0, 0, 0, 0);
  new Float32Array(settings.buffer).set([Math.min(limit, NO_CAP), weight, low, high, margin], 2);
  return [settings, levels, shares, across];
}
