// Which axis holds the samples, as far as the input says.
import type { PrepareSettings } from './prepare';
import { namesAFeature, namesASample, namesASampleFact } from './table/header-words';

export type Samples = 'rows' | 'columns' | undefined;

/** The file's axis as it is after preparation. */
export const afterPreparing = (samples: Samples, { transpose }: PrepareSettings = {}): Samples =>
  samples && transpose ? (samples === 'rows' ? 'columns' : 'rows') : samples;

/** What several tables of annotations say, if they agree. */
export function agreedOn(said: Samples[]): Samples {
  const axes = new Set(said.filter(Boolean));
  return axes.size === 1 ? [...axes][0] : undefined;
}

export const describeSamples = (samples: 'rows' | 'columns', isFromFile: boolean): string =>
  `The samples are the ${samples}, as the ${isFromFile ? 'file' : 'sample sheet'} says.`;

/** Whether a table of annotations can only be about samples, by the header of its names and those of its facts. */
export const isSampleSheet = (key: string, facts: string[]): boolean =>
  namesASample(key) || (facts.some(namesASampleFact) && ![key, ...facts].some(namesAFeature));

/** `top` keeps rows, whatever they are. `rows` is the number that it left. */
export function warnOfTop(
  samples: Samples,
  rows: number,
  { top, transpose }: PrepareSettings = {},
): string[] {
  if (samples !== 'rows' || rows !== top) return [];
  return [
    `The samples are the rows, so --top kept the most variable samples and dropped any others. To keep the most variable features instead, ${transpose ? 'leave out' : 'add'} --transpose, which makes the samples the columns.`,
  ];
}
