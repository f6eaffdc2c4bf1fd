// Slices of a cloud have many cuts that are worth about as much, and chance decides which is worth most.
import { greatest, max } from 'd3-array';
import { groupSizes, type Partition } from '../math/partition';

export interface Voter {
  cut: Partition;
  worth: number;
}

function pairsIn(sizes: Int32Array): number {
  let pairs = 0;
  for (let at = 0; at < sizes.length; at++) pairs += (sizes[at] * (sizes[at] - 1)) / 2;
  return pairs;
}

/** The adjusted Rand index. The exported one takes any labels, and is too slow for every two of many cuts. */
function agreement(a: Partition, b: Partition, pairsInA: number, pairsInB: number): number {
  const { length } = a.labels;
  const both = new Int32Array(a.count * b.count);
  for (let item = 0; item < length; item++) both[a.labels[item] * b.count + b.labels[item]]++;
  const chance = (2 * pairsInA * pairsInB) / (length * (length - 1));
  return (pairsIn(both) - chance) / ((pairsInA + pairsInB) / 2 - chance) || 0;
}

/** The cut that agrees best with the others. One that is worth `step` less than another has 1/e of its say. */
export function elected(voters: Voter[], step: number): Partition {
  const most = max(voters, ({ worth }) => worth) ?? 0;
  const tallies = voters.map(({ cut, worth }) => {
    const say = Math.exp((worth - most) / step);
    return { cut, say, votes: say, pairs: pairsIn(groupSizes(cut)) };
  });
  tallies.forEach((a, at) => {
    for (const b of tallies.slice(0, at)) {
      const shared = agreement(a.cut, b.cut, a.pairs, b.pairs);
      a.votes += b.say * shared;
      b.votes += a.say * shared;
    }
  });
  return (greatest(tallies, ({ votes }) => votes) ?? voters[0]).cut;
}
