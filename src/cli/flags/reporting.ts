import type { StabilityOptions } from '../../core/shared';
import { type Flags, flag, numeric } from './flag';

export interface Reporting extends Pick<StabilityOptions, 'consensus'> {
  stability?: boolean;
  resamples?: number;
  labels?: boolean;
}

export const reportingFlags: Flags<Reporting> = {
  stability: [
    flag('--stability', 'refit on resamples, to see which clusters hold; default: for small matrices'),
    flag('--no-stability', 'do not'),
  ],
  resamples: flag('--resamples <count>', 'of each axis, for --stability; default: 10', numeric).implies({
    stability: true,
  }),
  consensus: flag('--consensus <axis>', 'write how often each two items share a cluster in the resamples', [
    'samples',
    'rows',
    'columns',
    'both',
  ]).implies({ stability: true }),
  labels: flag('--labels', "as --json, with every item's name, label and order, counted from 0").implies({
    json: true,
  }),
};
