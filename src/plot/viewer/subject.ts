import type { BiclusterResult, CutOptions, Transform } from '../../core/shared';
import type { Outline, PerAxis } from '../figure/axis';
import type { Cells } from '../figure/cells';
import type { ColorScale } from '../figure/color-scale';
import { cellsOf } from '../figure/figure';
import { type Shown, scaleOf } from '../figure/values';

/** A result without its largest part. */
export type Clustering = Omit<BiclusterResult, 'fitted'>;

/** The fit at another λ, or with other counts. */
export interface Moved extends Pick<Subject, 'result' | 'fitted'> {
  /** How many fused groups `fitted` has, where it was solved again. */
  groups?: PerAxis<number>;
}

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
  /** Null where the data that this needs is not at hand. `signal` tells when its outcome is no longer wanted. */
  move: ((options: CutOptions, signal: AbortSignal) => Promise<Moved>) | null;
}

export function subjectOf(analysis: Shown, move: Subject['move']): Subject {
  const { data, fitted } = cellsOf(analysis);
  return {
    ...analysis,
    data,
    fitted,
    scale: scaleOf(analysis),
    isPooled: false,
    move,
  };
}
