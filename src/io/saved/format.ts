import { type BiclusterResult, type CutOptions, type Stability, sizeOf } from '../../core/shared';
import type { Analysis, FitSettings } from '../dataset';
import type { PrepareSettings, Scaling } from '../prepare';
import { isOfRatings } from '../ratings';
import type { ReadSettings } from '../read-options';
import type { Measure } from '../variable-rows';

export const savedName = 'result.json';
export const formatName = 'rcbc-result';

/** Raised only when an older release would misread the file. New members do not raise it. */
export const formatVersions = { plain: 1, packed: 2, entries: 3 };

/** Above this many cells a matrix as text is hundreds of megabytes. */
const MOST_PLAIN_CELLS = 2 ** 24;

export const isLarge = ({ dataset }: Analysis): boolean => sizeOf(dataset.matrix) > MOST_PLAIN_CELLS;

/** One cluster of an earlier fit, to which the table was cut down. */
export interface Within {
  axis: 'row' | 'column';
  /** Counted from 1. */
  cluster: number;
  /** How many that axis had. */
  clusters: number;
  /** Whether it was cut from a saved result, and so after the preparation. */
  isLate?: boolean | undefined;
}

/** What it takes to repeat a run. */
export interface RunSettings {
  /** The name of the input file. */
  input?: string | undefined;
  /** The command's arguments, where it made the result. */
  command?: string[] | undefined;
  read?: ReadSettings | undefined;
  /** The names of the other files that the result depends on, under the command's option for each. */
  files?: Record<string, string[]> | undefined;
  /** The app's steps into single clusters, in order. */
  within?: Within[] | undefined;
  prepare?: PrepareSettings | undefined;
  /** What `prepare` returned for `top`. */
  rankedBy?: Measure | undefined;
  /** What `prepare` returned for `scale`. */
  scaling?: Scaling | undefined;
  fit?: FitSettings | undefined;
  /** The annotation that `fit.batch` came from. */
  batch?: string | undefined;
  /** The λ at which the fit's problem was solved again, by the app's slider. */
  solvedAt?: number | undefined;
  /** How many fused groups that solution has. */
  groups?: { row: number; column: number } | undefined;
  /** The cuts made after the fit, in order. */
  cuts?: CutOptions[] | undefined;
  /** How the app showed it: the figure's options, and whether squared loss stood beside it. */
  view?: { figure: object; compare: boolean } | undefined;
}

/** A figure's title, unless one is given. */
export const titleOf = ({ input, within = [] }: RunSettings): string | undefined =>
  input && [input, ...within.map(({ axis, cluster }) => `${axis} cluster ${cluster}`)].join(', ');

/** The content of result.json. */
export interface SavedResult extends Analysis {
  settings: RunSettings;
  /** The fit itself, where `result` is a cut of it or a solve at another λ. Earlier releases did not keep it. */
  origin?: BiclusterResult | undefined;
  /** Of the clusters of `result`, if that was measured. Its `consensus` is not saved. */
  stability?: Stability | undefined;
}

/** Whether its settings pose its problem again. A result that names no samples was fitted on other weights than today's. */
export const isRepeatable = ({ result, settings }: SavedResult): boolean =>
  Boolean(settings.fit && result.samples);

/** Whether the app's slider solves it again. At a small λ that would fill in a table of ratings, so their trees are cut instead. */
export const isSolvable = (saved: SavedResult): boolean => isRepeatable(saved) && !isOfRatings(saved.result);

/** A replacer for JSON.stringify. JSON has no infinity, and τ is infinite under squared loss. */
export const spellNonFinite = (_: string, value: unknown): unknown =>
  typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
