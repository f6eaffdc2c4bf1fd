// What either way of solving takes and gives.
import type { Backend } from '../backend/backend';
import type { Solved } from '../convex/convex';
import type { Model } from '../graph/model';
import type { Settings } from '../input/options';
import type { Scaled } from '../normalize/scale';
import type { Blocks } from './fitted';

export interface Request {
  backend: Backend;
  model: Model;
  settings: Settings;
  onResidual(residual: number): void;
}

export interface Levelled extends Solved {
  lambda: number;
  /** U, in the units of `scaled`. */
  blocks: Blocks;
  scaled: Scaled;
}
