import type { BiclusterResult, CutOptions, Transform } from '../../core/shared';
import type { Outline } from '../figure/axis';
import type { Cells } from '../figure/cells';
import type { ColorScale } from '../figure/color-scale';
import { cellsOf } from '../figure/figure';
import { type Shown, scaleOf } from '../figure/values';

/** A result without its largest part, which no cut changes. */
export type Clustering = Omit<BiclusterResult, 'fitted'>;

/** What the viewer explores, in one set of units. */
export interface Subject {
  /** What gave those units, if they are not the input's. */
  transform?: Transform;
  dataset: Outline['dataset'];
  result: Clustering;
  data: Cells;
  fitted: Cells;
  scale: ColorScale;
  /** Whether `data` and `fitted` hold only means of neighbouring cells. */
  isPooled: boolean;
  /** Cuts the result's trees elsewhere. Null where the data that this needs is not at hand. */
  recut: ((options: CutOptions) => Promise<Clustering>) | null;
}

export function subjectOf(analysis: Shown, recut: Subject['recut']): Subject {
  const { data, fitted } = cellsOf(analysis);
  return {
    ...analysis,
    data,
    fitted,
    scale: scaleOf(analysis),
    isPooled: false,
    recut,
  };
}
