// Reads a file of new items as the fitted file was read. The command and the app share it.
import { RcbcError } from '../core/shared';
import { bestMatch } from './assign';
import { listed } from './phrases';
import { isOfRatings } from './ratings';
import type { readStored } from './read';
import type { ReadSettings } from './read-options';
import type { SavedResult } from './saved/format';
import { asFlag } from './wording';

type Read = Awaited<ReturnType<typeof readStored>>;
type Reader = (settings: ReadSettings, mayRepeat: boolean) => Promise<Read>;

/** These describe one file, and hold for another only if it is like it. */
const OF_THE_FILE = ['matrix', 'sheet', 'encoding', 'rowNames', 'long'] as const;

const attempt = (saved: SavedResult, reading: Promise<Read>) =>
  reading.then(
    (outcome) => ({ outcome, share: bestMatch(saved, outcome.stored)?.share ?? 0 }),
    (error) => (error instanceof RcbcError ? { error, share: -1 } : Promise.reject(error)),
  );

/** A few newcomers have too little in common for their long table to be told by its shape. But their names repeat. */
const orAsLong =
  (saved: SavedResult, read: Reader): Reader =>
  async (settings) => {
    const wide = await read(settings, true);
    if (settings.long !== undefined || wide.account.format !== 'table') return wide;
    const long = await attempt(saved, read({ ...settings, long: true }, true));
    const isLong = 'outcome' in long && long.share > 1 / 2 && long.outcome.account.rows < wide.account.rows;
    return isLong ? long.outcome : wide;
  };

/** Without the fit's settings for its own file, where they fail on this one or match fewer names. `given` always holds. */
export async function readNew(saved: SavedResult, given: ReadSettings, readFile: Reader): Promise<Read> {
  const fitted = { ...saved.settings.read };
  const read = isOfRatings(saved.result) ? orAsLong(saved, readFile) : readFile;
  // Any table of ratings can be read as long, and its stars would then pass for numbered items.
  if (isOfRatings(saved.result) && fitted.long === true) fitted.long = undefined;
  const plain = { missing: fitted.missing, absent: fitted.absent, ...given };
  const names = OF_THE_FILE.filter((name) => fitted[name] !== undefined && given[name] === undefined);
  if (names.length === 0) return read(plain, false);
  const inherited = Object.fromEntries(names.map((name) => [name, fitted[name]]));
  const alike = await attempt(saved, read({ ...plain, ...inherited }, true));
  const other = alike.share === 1 ? alike : await attempt(saved, read(plain, true));
  const best = other.share > alike.share ? other : alike;
  if ('error' in best) throw 'error' in other ? other.error : best.error;
  if (best !== alike)
    best.outcome.account.warnings.push(
      `This file was read without the fit's ${listed(names.map((name) => asFlag(name)))}, which did not suit it.`,
    );
  return best.outcome;
}
