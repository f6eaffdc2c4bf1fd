// What the core lends to the other entry points and the programs. It leaves out the fit, so that their bundles do.
export { formatBytes, quote, RcbcError } from './base/errors';
export {
  checkOptions,
  either,
  notNegative,
  numberThat,
  oneOf,
  type Rule,
  whole,
  wholeFrom,
  yesOrNo,
} from './base/option-rules';
export type * from './base/types';
export { cut } from './explain/cut';
export { toSettings } from './input/options';
export {
  adjustedRandIndex,
  type CellPartition,
  type Labels,
  type Partition,
  randIndex,
  variationOfInformation,
} from './math/agreement';
export { MAD_TO_SD, mean, median } from './math/robust';
