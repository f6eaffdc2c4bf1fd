// What the core lends to the other entry points and the programs. It leaves out the fit, so that their bundles do.

export type * from './base/answers';
export { formatBound, formatBytes, isObject, quote, RcbcError } from './base/errors';
export type * from './base/layer-types';
export {
  checkOptions,
  either,
  notNegative,
  numberThat,
  oneOf,
  type Rule,
  refuseOption,
  whole,
  wholeFrom,
  yesOrNo,
} from './base/option-rules';
export type * from './base/stability-types';
export type * from './base/types';
export { consensusAxes } from './consensus';
export { type Answers, answersAbout } from './explain/answers/answers';
export { assign } from './explain/ask';
export { cut } from './explain/cut';
export { predictorsOf } from './explain/predict';
export { type Tiles, tiled, tilesOf } from './explain/tiles';
export { toCells } from './input/matrix';
export { NORMALIZE_CHOICES, toSettings } from './input/options';
export { toPathSettings } from './input/path-options';
export {
  adjustedRandIndex,
  type CellPartition,
  type Labels,
  type Partition,
  randIndex,
  variationOfInformation,
} from './math/agreement';
export { huberBlocks } from './math/blocks';
export { lineReader } from './math/dense';
export { extentOf, extentOfMatrix } from './math/entries';
export {
  countOf,
  entriesOfItem,
  entryReader,
  listingOf,
  piecesOf,
  plain,
  rowReader,
  sizeOf,
  type Values,
  valuesAt,
} from './math/lazy';
export { MAD_TO_SD, mean, median } from './math/robust';
export {
  asObserved,
  inFull,
  type Lists,
  MOST_PLACES,
  observedLists,
  ownersOf,
  Stored,
  withGaps,
} from './math/stored';
export {
  isNormalized,
  lazilyNormalized,
  noNormalization,
  normalized,
  restore,
  withFloor,
} from './normalize/apply';
export { baselineOf } from './normalize/baseline';
export { asRatings } from './ratings/table';
