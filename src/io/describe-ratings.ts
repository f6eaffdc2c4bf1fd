// What is said of a fit of ratings, whose clusters come about in another way than those of a full table.
import type { BiclusterResult } from '../core/shared';
import { count } from './phrases';

export const RATINGS_FIRST_STAGE =
  'Clusters of rows and columns were found by a block model of the observed entries, in which an item can belong in part to several clusters. ' +
  'It was started from a convex clustering path of the items with the most entries, in a few coordinates from a low-rank fit.';

/** It speaks of the fit's own counts, also after a cut. */
export function describeHeldOut({
  heldOut,
  normalization,
}: Pick<BiclusterResult, 'heldOut' | 'normalization'>): string[] {
  if (!heldOut) return [];
  const [error, alone] = [heldOut.error, heldOut.levelsError].map((value) => value.toPrecision(4));
  const plain = normalization.transform === 'none' ? 'no clusters' : 'the levels alone';
  return [
    `The root-mean-square error of a predicted rating is estimated at ${error} with the fit's clusters and ${alone} with ${plain}, ` +
      `from ${count(heldOut.entries, 'entry')} held out while the numbers of clusters were chosen.`,
  ];
}
