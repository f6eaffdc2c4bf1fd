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

/** The flags of the fit that solve its problem again, from the edges that were written to `folder`. */
export function refitFlags({ result, settings }: SavedResult, folder: string): string {
  const options = {
    rowEdges: join(folder, 'row-edges.csv'),
    columnEdges: join(folder, 'column-edges.csv'),
    lambda: result.lambda,
    // On own edges τ would be measured in other entries, or without its lower limit.
    tau: settings.fit?.tau ?? result.tau,
    normalize: settings.fit?.normalize ?? 'none',
    batch: settings.batch,
    samples: result.samples ?? undefined,
    ...Object.fromEntries(KEPT.map((name) => [name, settings.fit?.[name]])),
  };
  return Object.entries(options)
    .flatMap(([name, value]) => (value === undefined ? [] : asFlag(name, asWord(String(value)))))
    .join(' ');
}
