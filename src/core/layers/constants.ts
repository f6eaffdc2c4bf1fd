const E = (n: string, d: number) => Number(process.env[n] ?? d);
export const LEAST_SAMPLES = 3;
export const LEAST_FEATURES = 2;
export const LEAST_SCALE = 1e-3;
export const LEAST_SPREAD = E('LS', 0.3);
export const MOST_DEGREES = 8;
export const CLIP = E('CLIP', 2);
export const CLIP_POWER = E('CP', 0.4);
export const FADE = E('FADE', 1.3);
export const FADING_DEGREES = E('FD', 2.5);
export const LEAST_FLOOR = E('LF', 2);
export const FLOOR_SHARE = E('FS', 0.5);
export const SEARCH_PRICE = E('SP', 0.75);
export const SUBSPACE_STEPS = E('SS', 3);
export const BEST_FEATURES = E('BF', 96);
export const RANDOM_FEATURES = E('RF', 32);
export const STAGES = [
  { steps: E('S1', 2), kept: E('K1', 64) },
  { steps: E('S2', 2), kept: 32 },
  { steps: E('S3', 4), kept: 32 },
];
export const SAME_SPLIT = 0.9;
export const MARGIN = E('MG', 10);
export const MARGIN_SHARE = E('MS', 0.2);
export const MOST_ROUNDS = E('MR', 4);
export const CORE_FEATURES = 100;
export const LEAST_LOADING = E('LL', 1.5);
export const LOADING_SHARE = E('LSH', 0.3);
export const INTACT = E('IN', 0.8);
export const ONS = E('ONS', 1);
export const FARTHEST = 1e6;
export const APART = E('AP', 0);
export const SKEW_STARTS = [0.1, 0.3, 1, 3];
export const NF = E('NFL', 0.3);
export const SWEEPS = E('SW', 2);
