// A tile is a block of rows turned on its side, so that the column graph can use the row graph's strip loops.
import { Field, STRIP } from './fields';
import { add, BLOCK, LANES, REAL, word } from './simd';

/** One of the two scratch tiles that a task owns. */
export function tileOf(context: usize, task: usize, index: usize): usize {
  return word(context, Field.tiles) + (2 * task + index) * word(context, Field.pitch) * BLOCK;
}

function put(address: usize, value: v128, accumulate: bool): void {
  v128.store(address, accumulate ? add(v128.load(address), value) : value);
}

/** Transposes `rows` rows of `bytes` bytes. Both are whole vectors. */
function transpose(source: usize, rows: usize, bytes: usize, target: usize, accumulate: bool): void {
  const step = rows * REAL;
  for (let row: usize = 0; row < rows; row += LANES) {
    let to = target + row * REAL;
    for (let from = source + row * bytes, end = from + bytes; from < end; from += 16, to += LANES * step) {
      const a = v128.load(from);
      const b = v128.load(from + bytes);
      if (REAL === 8) {
        put(to, v128.shuffle<f64>(a, b, 0, 2), accumulate);
        put(to + step, v128.shuffle<f64>(a, b, 1, 3), accumulate);
      } else {
        const c = v128.load(from + 2 * bytes);
        const d = v128.load(from + 3 * bytes);
        const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
        const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
        const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
        const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
        put(to, v128.shuffle<f64>(lowAb, lowCd, 0, 2), accumulate);
        put(to + step, v128.shuffle<f64>(lowAb, lowCd, 1, 3), accumulate);
        put(to + 2 * step, v128.shuffle<f64>(highAb, highCd, 0, 2), accumulate);
        put(to + 3 * step, v128.shuffle<f64>(highAb, highCd, 1, 3), accumulate);
      }
    }
  }
}

export function blockToTile(block: usize, pitch: usize, tile: usize): void {
  transpose(block, BLOCK, pitch, tile, false);
}

export function addTileToBlock(tile: usize, pitch: usize, block: usize): void {
  transpose(tile, pitch / REAL, STRIP, block, true);
}
