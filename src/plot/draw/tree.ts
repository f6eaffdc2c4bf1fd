import { type Branch, stemOf } from '../figure/branches';
import type { Ruler } from './ruler';
import { polyline } from './scene';

/** Branches narrower than this many pixels are one line, and lines are thinned to this spacing. */
const finest = 3;

/** SVG path data for a tree whose leaves end at `base`. Its size depends on the pixels, not on the leaves. */
export function treePath(root: Branch, ruler: Ruler, base: number, depth: number): string {
  const at = (position: number, height: number) => ruler.point(ruler.along(position), base - height * depth);
  const slotOf = (branch: Branch) => Math.floor(ruler.reachOf({ start: 0, end: stemOf(branch) }) / finest);
  const taken = new Set<number>();
  const parts: string[] = [];
  // Breadth first, so that where lines compete for a slot, the one nearest the root wins.
  const queue = [root];
  for (const { first, last, height, children } of queue) {
    const bar = { start: first, end: last };
    if (ruler.shows(bar)) parts.push(polyline(at(first, height), at(last, height)));
    for (const child of children) {
      if (!ruler.shows(child)) continue;
      const stem = stemOf(child);
      const isWide = child.children.length > 0 && ruler.reachOf(child) >= finest;
      if (isWide) queue.push(child);
      else if (stem !== first && stem !== last && taken.has(slotOf(child))) continue;
      else taken.add(slotOf(child));
      if (ruler.shows({ start: stem, end: stem })) {
        parts.push(polyline(at(stem, height), at(stem, isWide ? child.height : 0)));
      }
    }
  }
  return parts.join('');
}
