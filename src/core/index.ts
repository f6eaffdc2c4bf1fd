export type { Assignment, Confidence, Marker, Markers, NewItems, Outliers } from './base/answers';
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
export { assign, confidence, markers, outliers } from './explain/ask';
export { cut } from './explain/cut';
