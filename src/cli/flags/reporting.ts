import { type Flags, flag, numeric } from './flag';

export interface Reporting {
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
  labels: flag('--labels', "as --json, with every item's name, label and order, counted from 0").implies({
    json: true,
  }),
};
