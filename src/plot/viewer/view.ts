import type { CutOptions } from '../../core/shared';
import type { Clustering } from '../figure/figure';
import type { HeatmapOptions } from '../options';

/** All that the user has chosen of how a fit is shown. The screen and the files follow from it alone. */
export interface View {
  /** The λ and the counts. Empty for the fit itself. */
  at: CutOptions;
  figure: HeatmapOptions;
}

/** `change.figure` holds only the options that change. */
export const changed = (view: View, change: Partial<View>): View => ({
  at: change.at ?? view.at,
  figure: change.figure ? { ...view.figure, ...change.figure } : view.figure,
});

export const placeKey = ({ lambda, rowClusters, columnClusters }: CutOptions): string =>
  [lambda, rowClusters, columnClusters].join();

/** All clusterings of one fit are cuts of the same trees, so their counts tell them apart. */
export const clustersKey = ({ blocks }: Pick<Clustering, 'blocks'>): string =>
  `${blocks.rows} ${blocks.columns}`;
