export {
  adjustedRandIndex,
  type CellPartition,
  type Labels,
  type Partition,
  randIndex,
  variationOfInformation,
} from '../core/shared';
export { type SimulateOptions, type Simulation, simulate } from './checkerboard';
export type { Noise } from './noise';
