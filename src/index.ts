export { bicluster } from './bicluster';
export { type ErrorCode, RcbcError } from './errors';
export { cut } from './select/cut';
export type {
  BiclusterOptions,
  BiclusterResult,
  CutOptions,
  Edge,
  Matrix,
  MatrixInput,
  MergeTree,
  PathPoint,
  Progress,
  Refinement,
  ValidationPoint,
} from './types';
