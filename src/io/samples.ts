// Which axis holds the samples, as far as the input says.
import type { PrepareSettings } from './prepare';
import { isOfRatings } from './ratings';
import type { RunSettings, SavedResult } from './saved/format';
import { namesAFeature, namesASample, namesASampleFact } from './table/header-words';

export type Samples = 'rows' | 'columns' | undefined;

const otherThan = (axis: 'rows' | 'columns'): 'rows' | 'columns' => (axis === 'rows' ? 'columns' : 'rows');

/** The file's axis as it is after preparation. */
export const afterPreparing = (samples: Samples, { transpose }: PrepareSettings = {}): Samples =>
  samples && transpose ? otherThan(samples) : samples;

/** What several tables of annotations say, if they agree. */
export function agreedOn(said: Samples[]): Samples {
  const axes = new Set(said.filter(Boolean));
  return axes.size === 1 ? [...axes][0] : undefined;
}

export const describeSamples = (samples: 'rows' | 'columns', isFromFile: boolean): string =>
  `The samples are the ${samples}, as the ${isFromFile ? 'file' : 'sample sheet'} says.`;

/** Nothing where the fit was told its samples' axis, does not say, or treats both axes alike. */
export function describeInferred({ result, settings }: SavedResult): string[] {
  const { samples, symmetric } = result;
  if (!samples || symmetric || isOfRatings(result) || settings.fit?.samples) return [];
  const other = otherThan(samples);
  return [
    `The samples were taken to be the ${samples}. If they are the ${other}, fit with --samples ${other}.`,
  ];
}

/** Whether a table of annotations can only be about samples, by the header of its names and those of its facts. */
export const isSampleSheet = (key: string, facts: string[]): boolean =>
  namesASample(key) || (facts.some(namesASampleFact) && ![key, ...facts].some(namesAFeature));

/** `top` keeps rows, whatever they are. `rows` is the number that it left. */
export function warnOfTop(
  samples: Samples | null,
  rows: number,
  { prepare: { top, transpose } = {}, rankedBy }: Pick<RunSettings, 'prepare' | 'rankedBy'>,
  isInferred = false,
): string[] {
  if (samples !== 'rows' || rows !== top || rankedBy === 'entries') return [];
  return [
    `The samples ${isInferred ? 'seem to be the rows. If so,' : 'are the rows, so'} --top kept the most variable samples and dropped any others. To keep the most variable features instead, ${transpose ? 'leave out' : 'add'} --transpose, which makes the samples the columns.`,
  ];
}
