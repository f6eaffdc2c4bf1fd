import type { Progress as FitProgress } from '../../core/shared';
import type { Tasks } from './tasks';

export interface Progress {
  stage: FitProgress['stage'] | 'layers';
  fraction: number;
}

export interface Request {
  id: number;
  task: keyof Tasks;
  inputs: unknown[];
}

export type Reply = { id: number; output: unknown } | { id: number; error: string } | { progress: Progress };
