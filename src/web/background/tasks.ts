// All the page's slow work. It runs in a worker, so the page stays responsive.

import type { BiclusterResult, CutOptions, Matrix, Progress } from '../../core';
import { bicluster, cut } from '../../core';
import {
  type Analysis,
  annotate,
  type Dataset,
  describeAccount,
  openResult,
  type PrepareSettings,
  prepare,
  readDataset,
  type SavedResult,
} from '../../io';
import type { FitSettings } from '../../io/dataset';
import type { ReadSettings } from '../../io/read-options';
import type { HeatmapOptions } from '../../plot';
import { inValues, valuesOf } from '../../plot/figure/values';
import type { Clustering } from '../../plot/viewer/subject';
import { exampleDataset } from '../examples';
import type { TableInput } from '../input';
import type { OutputName } from '../output-names';
import { makeOutput } from '../outputs';

/** A dataset with what the user should know of how it came to be. */
export interface Described {
  dataset: Dataset;
  notes: string[];
  warnings: string[];
}

export function createTasks(onProgress: (progress: Progress) => void) {
  let held: { result: BiclusterResult; matrix: Matrix };
  return {
    async read({ file, companions }: TableInput, settings: ReadSettings): Promise<Described> {
      const { dataset, account } = await readDataset(file, { ...settings, companions });
      return { dataset, notes: describeAccount(account), warnings: account.warnings };
    },

    async prepare(read: Described, annotations: File[], settings: PrepareSettings): Promise<Described> {
      let described = read;
      for (const file of annotations) {
        const joined = await annotate(described.dataset, file).catch((error: Error) => ({
          dataset: described.dataset,
          notes: [],
          warnings: [`${file.name} was not used. ${error.message}`],
        }));
        described = followedBy(described, joined);
      }
      return followedBy(described, { warnings: [], ...prepare(described.dataset, settings) });
    },

    async fit(matrix: Matrix, settings: FitSettings) {
      const start = performance.now();
      const result = await bicluster(matrix, { ...settings, onProgress });
      return { result, milliseconds: performance.now() - start };
    },

    /** Keeps a fit for the cuts to come, so that a moving slider does not send the matrix each time. */
    hold(result: BiclusterResult, matrix: Matrix): void {
      held = { result, matrix };
    },

    cut(options: CutOptions): Clustering {
      const { fitted, ...clustering } = cut(held.result, held.matrix, options);
      return clustering;
    },

    example: exampleDataset,
    open: openResult,

    /** An analysis in each set of units that it can be drawn in. */
    views: (analysis: Analysis) => valuesOf(analysis).map((values) => inValues(analysis, values)),

    output(name: OutputName, saved: SavedResult, where: CutOptions, options: HeatmapOptions): Promise<Blob> {
      if (Object.keys(where).length === 0) return makeOutput(name, saved, options);
      const { dataset, result, settings } = saved;
      const cuts = [...(settings.cuts ?? []), where];
      return makeOutput(
        name,
        { dataset, result: cut(result, dataset.matrix, where), settings: { ...settings, cuts } },
        options,
      );
    },
  };
}

export type Tasks = ReturnType<typeof createTasks>;

const followedBy = (before: Described, step: Described): Described => ({
  dataset: step.dataset,
  notes: [...before.notes, ...step.notes],
  warnings: [...before.warnings, ...step.warnings],
});
