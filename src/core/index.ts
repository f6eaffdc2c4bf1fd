export type { Assignment, Confidence, Entries, Marker, Markers, NewItems, Outliers } from './base/answers';
export { type ErrorCode, RcbcError } from './base/errors';
export type { ClusterStability, Stability, StabilityOptions } from './base/stability-types';
export type {
  AxisStructure,
  Baseline,
  BiclusterOptions,
  BiclusterResult,
  CutOptions,
  Edge,
  HeldOut,
  Matrix,
  MatrixInput,
  MergeTree,
  Normalization,
  PathOptions,
  PathPoint,
  PathSolution,
  Progress,
  Refinement,
  SparseMatrix,
  ValidationPoint,
} from './base/types';
export { bicluster } from './bicluster';
export { biclusterPath } from './bicluster-path';
export { assign, confidence, markers, outliers } from './explain/ask';
export { cut } from './explain/cut';
export { predict } from './explain/predict';
export { findGpu } from './find-gpu';
export { stability } from './stability';
