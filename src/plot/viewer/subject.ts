import type { CutOptions, Matrix } from '../../core/shared';
import type { Outline, PerAxis } from '../figure/axis';
import type { ItemValues } from '../figure/cells';
import type { ColorScale } from '../figure/color-scale';
import type { Clustering } from '../figure/figure';
import type { Profiles } from '../figure/profiles';
import { type Shown, scaleOf, type Values } from '../figure/values';

/** The fit at another λ, or with other counts. */
export interface Moved extends Pick<Subject, 'result' | 'fitted'> {
  /** How many fused groups `fitted` has, where it was solved again. */
  groups?: PerAxis<number> | undefined;
}

/** What the viewer explores, in one set of units. */
export interface Subject {
  /** What gave those units, if they are not the input's. */
  transform?: string;
  dataset: Outline['dataset'];
  layering?: Outline['layering'];
  result: Clustering;
  data: ItemValues;
  fitted: ItemValues;
  scale: ColorScale;
  /** Whether `data` and `fitted` hold only means of neighbouring entries. */
  isPooled: boolean;
  /** Where they cannot be worked out from `data`. */
  profiles?: Profiles | undefined;
  /** Null where the data that this needs is not at hand. `signal` tells when its outcome is no longer wanted. */
  move: ((options: CutOptions, signal: AbortSignal) => Promise<Moved>) | null;
}

export const subjectOf = (shown: Shown, input: Matrix, move: Subject['move']): Subject => ({
  ...shown,
  data: shown.dataset,
  fitted: { matrix: shown.result.fitted },
  scale: scaleOf(shown, input),
  isPooled: false,
  move,
});

export const valuesIn = ({ transform }: Pick<Subject, 'transform'>): Values =>
  transform ? 'normalized' : 'original';
