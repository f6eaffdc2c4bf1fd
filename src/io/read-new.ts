// Reads a file of new items as the fitted file was read. The command and the app share it.
import { RcbcError } from '../core/shared';
import { bestMatch } from './assign';
import { listed } from './phrases';
import type { readStored } from './read';
import type { ReadSettings } from './read-options';
import type { SavedResult } from './saved/format';
import { asFlag } from './wording';

type Read = Awaited<ReturnType<typeof readStored>>;

/** These describe one file, and hold for another only if it is like it. */
const OF_THE_FILE = ['matrix', 'sheet', 'encoding', 'rowNames', 'long'] as const;

/** Without the fit's settings for its own file, where they fail on this one or match fewer names. `given` always holds. */
export async function readNew(
  saved: SavedResult,
  given: ReadSettings,
  read: (settings: ReadSettings, mayRepeat: boolean) => Promise<Read>,
): Promise<Read> {
  const fitted = saved.settings.read ?? {};
  const plain = { missing: fitted.missing, absent: fitted.absent, ...given };
  const names = OF_THE_FILE.filter((name) => fitted[name] !== undefined && given[name] === undefined);
  if (names.length === 0) return read(plain, false);
  const attempt = (settings: ReadSettings) =>
    read(settings, true).then(
      (outcome) => ({ outcome, share: bestMatch(saved, outcome.stored)?.share ?? 0 }),
      (error) => (error instanceof RcbcError ? { error, share: -1 } : Promise.reject(error)),
    );
  const alike = await attempt({ ...plain, ...Object.fromEntries(names.map((name) => [name, fitted[name]])) });
  const other = alike.share === 1 ? alike : await attempt(plain);
  const best = other.share > alike.share ? other : alike;
  if ('error' in best) throw 'error' in other ? other.error : best.error;
  if (best !== alike)
    best.outcome.account.warnings.push(
      `This file was read without the fit's ${listed(names.map((name) => asFlag(name)))}, which did not suit it.`,
    );
  return best.outcome;
}
