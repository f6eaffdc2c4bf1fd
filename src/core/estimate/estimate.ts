// What either kind of fit hands on to be explained.
import type { Axes } from '../base/axes';
import type { MergeTree, PathPoint, Refinement } from '../base/types';
import type { Partition } from '../math/partition';
import type { Selection } from '../select/select';
import type { Solution } from '../solver/problem';

export interface Estimate {
  solution: Solution;
  /** The labels. Each is a cut of its axis's tree, where there is one. */
  partitions: Axes<Partition>;
  trees?: Axes<MergeTree | null>;
  path?: PathPoint[];
  /** The λ from which the trees and the path are those of real solves. */
  solvedFrom?: number;
  /** Present where the labels were chosen by the criterion. */
  selection?: Selection;
  refinements?: Refinement[];
}
