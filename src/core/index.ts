export { type ErrorCode, RcbcError } from './base/errors';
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
} from './base/types';
export { bicluster } from './bicluster';
export { cut } from './explain/cut';
