import { join } from 'node:path';
import { asWord } from '../io/describe-flags';
import type { SavedResult } from '../io/saved/format';
import { asFlag } from '../io/wording';

/** The options that still shape a solve once its graph and its λ are given. */
const KEPT = [
  'preset',
  'method',
  'axes',
  'keepDepths',
  'missingMeans',
  'tolerance',
  'maxIterations',
] as const;

const hasEntriesSetAside = ({ symmetric, barelySeen }: SavedResult['result']): boolean =>
  symmetric || barelySeen.rows.length + barelySeen.columns.length > 0;

/** The flags of the fit that solve its problem again, from the edges that were written to `folder`. */
export function refitFlags({ result, settings }: SavedResult, folder: string): string {
  const options = {
    rowEdges: join(folder, 'row-edges.csv'),
    columnEdges: join(folder, 'column-edges.csv'),
    lambda: result.lambda,
    // The pilot that measured τ leaves out what own edges would have it see.
    tau: settings.fit?.tau ?? (hasEntriesSetAside(result) ? result.tau : undefined),
    normalize: settings.fit?.normalize ?? 'none',
    batch: settings.batch,
    samples: result.samples ?? undefined,
    ...Object.fromEntries(KEPT.map((name) => [name, settings.fit?.[name]])),
  };
  return Object.entries(options)
    .flatMap(([name, value]) => (value === undefined ? [] : asFlag(name, asWord(String(value)))))
    .join(' ');
}
