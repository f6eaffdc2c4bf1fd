// A code for "missing" is known by its shape: one value, repeated, far outside the rest and with little around it.
import type { Matrix } from '../base/types';
import { sampleValues } from '../math/median';
import { countAround } from '../normalize/scale';

const SAMPLED_VALUES = 8192;
/** A file may have one for each reason, as 97, 98 and 99 are. */
const MOST_CODES = 3;
/** In fewer entries only a row of nines is taken for a code. */
const LEAST_ENTRIES = 3;
/** Beside fewer other values it is a grade, or a block without noise. Beside more, a value below 0 is far from amounts. */
const OTHERS = { least: 4, amounts: 12 };
/** In widths of the rest's outer quarter: how far beyond them a code lies. A zero is more often meant. */
const LEAST_DISTANCE = { code: 1.5, zero: 3 };
/** The codes are this many times as many as the other entries that lie as far out. */
const LEAST_EXCESS = 4;
/** The share of the values that may lie beyond a code. */
const MOST_STRAYS = 0.01;

const isNines = (value: number): boolean => /^9{2,}(\.9+)?$/.test(String(Math.abs(value)));

function distinctAmong(rising: Float64Array, most: number): number {
  let count = 0;
  for (let at = 0; at < rising.length && count < most; at++) count += +(rising[at] !== rising[at - 1]);
  return count;
}

/** The codes among the least of some rising values. `sign` is −1 where those were turned round. */
function leastCodes(rising: Float64Array, sign: number): number[] {
  const candidates: { value: number; entries: number }[] = [];
  let found: number[] = [];
  let strays = 0;
  for (let start = 0, end = 0; strays <= MOST_STRAYS * rising.length && end < rising.length; start = end) {
    const value = rising[start];
    while (rising[end] === value) end++;
    if (end - start < LEAST_ENTRIES && !isNines(value)) {
      strays += end - start;
      continue;
    }
    if (candidates.push({ value, entries: end - start }) > MOST_CODES) break;
    const rest = rising.subarray(end);
    const others = distinctAmong(rest, OTHERS.amounts);
    if (others < OTHERS.least) break;
    const [edge, inner] = [0.01, 0.25].map((share) => rest[Math.floor(share * rest.length)]);
    const width = Math.max(inner - edge, (rest.find((each) => each > edge) ?? edge) - edge);
    const entries = candidates.reduce((sum, each) => sum + each.entries, 0);
    const near = countAround(rising, (value + edge) / 2).below - entries;
    const isFar =
      value === 0
        ? edge - value > LEAST_DISTANCE.zero * width && entries < rest.length
        : edge - value > LEAST_DISTANCE.code * width ||
          (sign > 0 && value < 0 && rest[0] >= 0 && others >= OTHERS.amounts);
    if (isFar && entries > LEAST_EXCESS * near) found = candidates.map((each) => sign * each.value + 0);
  }
  return found;
}

export function codeWarnings(matrix: Matrix): string[] {
  const rising = sampleValues(matrix, SAMPLED_VALUES).sort();
  const codes = [...leastCodes(rising, 1), ...leastCodes(rising.map((value) => -value).reverse(), -1)];
  return codes.map((code) => {
    const entries = countAround(matrix, code).at;
    return (
      `${entries === 1 ? '1 entry is' : `${entries} entries are`} ${code}, far from all other values, and fitted as such. ` +
      `If that is a code for no measurement, read it as missing: \`missing: ["${code}"]\`.`
    );
  });
}
