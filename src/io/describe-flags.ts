// A run's settings as the flags of `rcbc fit`. Every setting is written, so the methods paragraph can lack none.
import { withDefaultNormalize } from './fit-defaults';
import { withCommas } from './phrases';
import type { RunSettings, SavedResult } from './saved/format';
import { asFlag } from './wording';

/** These change no result. */
const IDLE = ['threads', 'returnWeights', 'maxCells'];
const MOST_LISTED = 30;
const WORDS = new Map<unknown, string>([
  ['\t', 'tab'],
  [' ', 'space'],
  [Infinity, 'inf'],
]);

/** Text as one word of a shell's. */
export const asWord = (text: string): string =>
  /^[\w./:+,=-]+$/.test(text) ? text : `"${text.replace(/["$`]|\\(?=["$`\\]|$)/g, '\\$&')}"`;

function flagsFor(name: string, value: unknown): string[] {
  if (typeof value === 'boolean') return [asFlag(name, String(value))];
  const flag = asFlag(name === 'long' ? 'longColumns' : name);
  if (typeof value !== 'object') return [`${flag} ${asWord(WORDS.get(value) ?? String(value))}`];
  // Only the library can give others, and the paragraph's sentences tell of those.
  if (!Array.isArray(value) || value.length === 0 || name === 'batch') return [];
  if (value.length > MOST_LISTED) return [`${flag} (the ${withCommas(value.length)} in result.json)`];
  const isRepeated = /^missing$|annotations$/i.test(name) || value.some((item) => /^\/.*\/i?$/.test(item));
  return (isRepeated ? value : [value.join()]).map((item) => `${flag} ${asWord(String(item))}`);
}

export function describeFlags(saved: SavedResult): string {
  const { read, files, prepare = {}, rankedBy, fit = {}, batch, within } = saved.settings;
  const { top, topBy = 'variance', ...steps } = prepare;
  const settings = {
    ...read,
    ...files,
    ...Object.fromEntries(Object.entries(steps).filter(([, isTaken]) => isTaken)),
    ...(top && { top, topBy: rankedBy ?? topBy }),
    ...fit,
    batch,
    layers: saved.layering && true,
    // The library leaves alone what the command would normalise.
    normalize: fit.normalize ?? (withDefaultNormalize(fit, prepare).normalize && 'none'),
  };
  const flags = Object.entries(settings)
    .filter(([name, value]) => value !== undefined && typeof value !== 'function' && !IDLE.includes(name))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, value]) => flagsFor(name, value));
  // No flag stands for the app's step into a cluster.
  const part = within ? ' on that cluster alone, whose members result.json names' : '';
  return `The settings, as flags of rcbc fit${part}, were: ${flags.join(' ')} (all others at their defaults).`;
}

/** Whether a fit's tables of annotations had a part in its result, beyond saying where the samples are. */
export const usesSheets = ({ read = {}, batch }: RunSettings): boolean =>
  batch !== undefined ||
  [read.keepRows, read.dropRows, read.keepColumns].flat().some((choice) => String(choice).includes('='));
