export { type ErrorCode, RcbcError } from './base/errors';
export type {
  AxisStructure,
  BiclusterOptions,
  BiclusterResult,
  CutOptions,
  Edge,
  Matrix,
  MatrixInput,
  MergeTree,
  Normalization,
  PathPoint,
  Progress,
  Refinement,
  ValidationPoint,
} from './base/types';
export { bicluster } from './bicluster';
export { cut } from './explain/cut';
