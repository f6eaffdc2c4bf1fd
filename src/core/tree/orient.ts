// Turns each merge so that neighbouring leaves look alike.
import type { Forest } from './forest';

const NONE = -1;
/** Larger branches are turned by their centres alone, which their outermost leaves say little of. */
const MOST_TURNED = 32;
const SWEEPS = 2;

/** From left to right, the child that fits better between the last leaf and the next branch goes first. */
function placeByCenters(forest: Forest, root: number): Int32Array {
  const { left, right, leaves, centers, width } = forest;
  const distance = (a: number, b: number) => (a === NONE ? 0 : Math.sqrt(forest.gap(a, b)));
  const order = new Int32Array(leaves);
  const waiting = [root];
  for (let placed = 0; placed < leaves; ) {
    const node = waiting.pop() as number;
    if (node < leaves) {
      order[placed++] = node;
      continue;
    }
    const a = left[node];
    const b = right[node];
    const before = placed > 0 ? order[placed - 1] : NONE;
    const after = waiting.length > 0 ? waiting[waiting.length - 1] : NONE;
    const gain = distance(before, a) + distance(after, b) - distance(before, b) - distance(after, a);
    if ((gain || centers[a * width] - centers[b * width]) > 0) waiting.push(a, b);
    else waiting.push(b, a);
  }
  return order;
}

/** The first place of each node's leaves. `merges` lists each after its children. */
function firstPlaces({ left, right }: Forest, merges: Int32Array, order: Int32Array): Int32Array {
  const firsts = new Int32Array(left.length);
  for (let place = 0; place < order.length; place++) firsts[order[place]] = place;
  for (let at = 0; at < merges.length; at++)
    firsts[merges[at]] = Math.min(firsts[left[merges[at]]], firsts[right[merges[at]]]);
  return firsts;
}

function reverse(list: Int32Array | Float64Array, first: number, last: number): void {
  for (; first < last; first++, last--) {
    const value = list[first];
    list[first] = list[last];
    list[last] = value;
  }
}

/** Reverses each small branch whose ends then lie closer to their neighbours. `steps` has the distance before each place. */
function turnBranches(forest: Forest, merges: Int32Array, order: Int32Array, steps: Float64Array): void {
  const { sizes, leaves } = forest;
  // Reversing a branch moves no branch that is still to come.
  const firsts = firstPlaces(forest, merges, order);
  for (let at = 0; at < merges.length; at++) {
    if (sizes[merges[at]] > MOST_TURNED) continue;
    const first = firsts[merges[at]];
    const last = first + sizes[merges[at]] - 1;
    const now = steps[first] + steps[last + 1];
    const before = first > 0 ? Math.sqrt(forest.gap(order[first - 1], order[last])) : 0;
    if (before >= now) continue;
    const after = last + 1 < leaves ? Math.sqrt(forest.gap(order[first], order[last + 1])) : 0;
    if (before + after >= now) continue;
    reverse(order, first, last);
    reverse(steps, first + 1, last);
    steps[first] = before;
    steps[last + 1] = after;
  }
}

/** `merges` lists each after its children, so it ends with the root. */
export function orient(forest: Forest, merges: Int32Array): void {
  const { left, right, leaves } = forest;
  const order = placeByCenters(forest, merges[merges.length - 1]);
  const steps = new Float64Array(leaves + 1);
  for (let place = 1; place < leaves; place++)
    steps[place] = Math.sqrt(forest.gap(order[place - 1], order[place]));
  for (let sweep = 0; sweep < SWEEPS; sweep++) turnBranches(forest, merges, order, steps);
  const firsts = firstPlaces(forest, merges, order);
  for (let at = 0; at < merges.length; at++) {
    const node = merges[at];
    const first = left[node];
    if (firsts[first] < firsts[right[node]]) continue;
    left[node] = right[node];
    right[node] = first;
  }
}
