// The files that a write-up draws on. They need the run's settings or its stability, which an analysis alone lacks.
import { max, range } from 'd3-array';
import type { Stability } from '../../core/shared';
import { inChunks } from '../chunks';
import { type CrossTable, crossTables } from '../cross-tables';
import { type Cell, lineWriter, matrixLines } from '../csv';
import { describeMethods } from '../describe-methods';
import type { SavedResult } from '../saved/format';
import type { OutputFile, TableOptions } from '.';
import { rounded } from './answers';

function* stabilityRows(stability: Stability): Generator<Cell[]> {
  yield ['axis', 'cluster', 'stability', 'resamples', 'dissolved'];
  for (const axis of ['row', 'column'] as const)
    for (const [label, { jaccard, resamples, dissolved }] of stability[`${axis}s`].entries())
      yield [axis, label + 1, jaccard && rounded(jaccard), resamples, dissolved];
}

function* crossRows(tables: CrossTable[]): Generator<Cell[]> {
  const labels = range(max(tables, ({ counts }) => counts[0].length) ?? 0);
  yield ['axis', 'annotation', 'value', ...labels.map((label) => `cluster_${label + 1}`)];
  for (const { axis, annotation, values, counts } of tables)
    for (const [at, value] of values.entries())
      yield [axis, annotation, value, ...labels.map((label) => counts[at][label] ?? null)];
}

export const reportingNames = ['methods.txt', 'stability.csv', 'cross-tables.csv'] as const;

/** Those of them that apply. */
export function reportingFiles(reported: SavedResult, { rawNames }: TableOptions = {}): OutputFile[] {
  const [{ stability }, tables] = [reported, crossTables(reported)];
  const csv = (rows: Iterable<Cell[]>) => Array.from(rows, (cells) => lineWriter(rawNames)(cells));
  const contents: Record<(typeof reportingNames)[number], OutputFile['chunks'] | undefined> = {
    'methods.txt': () => [`${describeMethods(reported)}\n`],
    'stability.csv': stability && (() => csv(stabilityRows(stability))),
    'cross-tables.csv': tables.length > 0 ? () => csv(crossRows(tables)) : undefined,
  };
  return Object.entries(contents).flatMap(([name, chunks]) => (chunks ? { name, chunks } : []));
}

export const consensusNames = ['row-consensus.csv', 'column-consensus.csv'];

/** Those that were measured. */
export const consensusFiles = (
  { dataset, stability }: SavedResult,
  { rawNames }: TableOptions,
): OutputFile[] =>
  (['row', 'column'] as const).flatMap((axis, at) => {
    const [matrix, names] = [stability?.consensus?.[`${axis}s`], dataset[`${axis}Names`]];
    if (!matrix) return [];
    const shares = () => ({ ...matrix, data: matrix.data.map((share) => Math.round(1000 * share) / 1000) });
    return {
      name: consensusNames[at],
      chunks: () => inChunks(matrixLines(shares(), names, names, lineWriter(rawNames))),
    };
  });
