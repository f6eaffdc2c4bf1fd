// Tells what files are for, by the names that they share with a fit.
import { greatest } from 'd3-array';
import { describeAccount } from '../../io/account';
import { joinTable } from '../../io/annotate';
import { assignStored, bestMatch, type NamedAssignment } from '../../io/assign';
import type { Outline } from '../../io/dataset';
import { readStored } from '../../io/read';
import { readNew } from '../../io/read-new';
import type { SavedResult } from '../../io/saved/format';
import { axisKinds } from '../../plot/figure/axis';
import { tablesAmong } from '../input';
import { annotate } from './data';

/** A table with more columns than this, or larger, is another matrix. */
const MOST = { annotations: 200, bytes: 2 ** 25 };

/**
 * Whether a file annotates a dataset, and is no matrix of its own: it names most of the samples, or names features and holds
 * mostly text. One whose headings are names of the other axis is a matrix.
 */
export async function isSheet(
  file: File,
  dataset: Outline['dataset'],
  samples: 'row' | 'column',
): Promise<boolean> {
  if (file.size > MOST.bytes) return false;
  const bare: Outline['dataset'] = { ...dataset, rowAnnotations: [], columnAnnotations: [] };
  const joined = await joinTable(bare, file).catch(() => undefined);
  return axisKinds.some((kind) => {
    const [added, names] = [joined?.dataset[`${kind}Annotations`] ?? [], dataset[`${kind}Names`]];
    const across = new Set(dataset[kind === 'row' ? 'columnNames' : 'rowNames']);
    const isMost = (part: unknown[], whole: unknown[]) => 2 * part.length > whole.length;
    if (
      added.length > MOST.annotations ||
      isMost(
        added.filter(({ name }) => across.has(name)),
        added,
      )
    )
      return false;
    const areTexts = isMost(
      added.filter(({ values }) => values.some((value) => typeof value === 'string')),
      added,
    );
    // Items that are only numbered are named by any column of counts.
    const named = names.filter(
      (name, item) => name !== String(item + 1) && added.some(({ values }) => values[item] !== null),
    );
    // The line of headings of a matrix with the same samples names one of them in each column.
    return (areTexts && named.length > 1) || (kind === samples && isMost(named, names));
  });
}

/** The new samples are in the file that has most of the fit's features. The others annotate them, as with their batches. */
export async function place(saved: SavedResult, files: File[]): Promise<NamedAssignment> {
  const candidates = await Promise.allSettled(
    tablesAmong(files).map(async (table) => {
      const { file, companions } = table;
      const read = await readNew(saved, {}, (settings) =>
        readStored(file, { ...settings, companions }, 'matching'),
      );
      const shareAs = (axis?: 'rows' | 'columns') => bestMatch(saved, read.stored, axis)?.share ?? 0;
      // A sheet that lists the fitted samples too would pass for new features.
      return { ...read, table, score: 2 * shareAs(saved.result.samples ?? 'columns') + shareAs() };
    }),
  );
  const best = greatest(
    candidates.flatMap((each) => (each.status === 'fulfilled' ? each.value : [])),
    ({ score }) => score,
  );
  if (!best) throw (candidates[0] as PromiseRejectedResult).reason;
  const { stored, account, table } = best;
  const joined = await annotate(stored, table.annotations, saved.settings.read?.encoding);
  const placed = assignStored(saved, joined.dataset);
  return {
    ...placed,
    notes: [`${table.name}: ${describeAccount(account).join(' ')}`, ...joined.notes, ...placed.notes],
    warnings: [...account.warnings, ...joined.warnings, ...placed.warnings],
  };
}
