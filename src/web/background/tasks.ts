// All the page's slow work. It runs in a worker, so the page stays responsive.

import type { CutOptions, Matrix, Progress } from '../../core';
import { bicluster, stability } from '../../core';
import {
  type Analysis,
  type Dataset,
  describeAccount,
  openResult,
  type PrepareSettings,
  type SavedResult,
} from '../../io';
import { joinTable } from '../../io/annotate';
import { assignStored, type NamedAssignment } from '../../io/assign';
import type { FitSettings } from '../../io/dataset';
import { adoptFindings, type Findings, findingsOf } from '../../io/findings';
import { prepareStored } from '../../io/prepare';
import { readStored } from '../../io/read';
import type { ReadSettings } from '../../io/read-options';
import { type Reported, resamplingOptions } from '../../io/resampling';
import { afterPreparing, type Samples } from '../../io/samples';
import type { Stored } from '../../io/sparse';
import { inValues, type Values, valuesOf } from '../../plot/figure/values';
import { exampleDataset } from '../examples';
import type { TableInput } from '../input';
import type { OutputName } from '../output-names';
import { makeOutput, type OutputOptions } from '../outputs';
import { Explorer } from './explorer';

/** A dataset with what the user should know of how it came to be. */
export interface Described<Kind extends Stored = Dataset> {
  dataset: Kind;
  notes: string[];
  warnings: string[];
  /** The samples' axis as the file says it, and as each table of annotations does. */
  samples?: Samples;
  sheets?: Samples[];
}

export function createTasks(onProgress: (progress: Progress) => void) {
  let explorer: Explorer;
  return {
    async read({ file, companions }: TableInput, settings: ReadSettings): Promise<Described<Stored>> {
      const { stored, account } = await readStored(file, { ...settings, companions }, 'top');
      return {
        dataset: stored,
        notes: describeAccount(account),
        warnings: account.warnings,
        samples: account.samples,
      };
    },

    annotate: annotated,

    async prepare(read: Described<Stored>, annotations: File[], settings: PrepareSettings) {
      const { scaling, baseline, ...prepared } = prepareStored(read.dataset, settings);
      const turned = { ...read, samples: afterPreparing(read.samples, settings) };
      return {
        ...(await annotated(followedBy(turned, { warnings: [], ...prepared }), annotations)),
        scaling,
        baseline,
      };
    },

    async fit(matrix: Matrix, settings: FitSettings) {
      const start = performance.now();
      const result = await bicluster(matrix, { ...settings, onProgress });
      return { result, milliseconds: performance.now() - start };
    },

    /** Keeps a fit for the moves to come, so that a moving slider does not send the matrix each time. */
    hold(saved: SavedResult): void {
      explorer = new Explorer(saved);
    },

    /** The held fit elsewhere, both as it is saved and in the units that it is drawn in. */
    async move(where: CutOptions, values: Values) {
      const { saved, groups } = await explorer.move(where);
      return {
        result: saved.result,
        settings: saved.settings,
        drawn: inValues(saved, values).result,
        groups,
      };
    },

    drop: () => explorer.drop(),

    example: exampleDataset,
    open: openResult,

    /** An analysis in each set of units that it can be drawn in. */
    views: (analysis: Analysis) => valuesOf(analysis).map((values) => inValues(analysis, values)),

    explain: (saved: SavedResult): Findings => ({ ...findingsOf(saved) }),

    stability: (saved: SavedResult) =>
      stability(saved.result, saved.dataset.matrix, { ...resamplingOptions(saved), onProgress }),

    /** The other files annotate the new samples, as with their batches. */
    async assign(
      saved: SavedResult,
      { file, companions }: TableInput,
      sheets: File[],
    ): Promise<NamedAssignment> {
      const { missing, absent, matrix } = saved.settings.read ?? {};
      let { stored } = await readStored(file, { missing, absent, matrix, companions }, 'matching');
      for (const sheet of sheets) stored = (await joinTable(stored, sheet)).dataset;
      return assignStored(saved, stored);
    },

    output(
      name: OutputName,
      saved: Reported,
      findings: Findings | null,
      options: OutputOptions,
    ): Promise<Blob> {
      if (findings) adoptFindings(saved, findings);
      return makeOutput(name, saved, options);
    },
  };
}

async function annotated(read: Described, files: File[]): Promise<Described> {
  let described = read;
  for (const file of files) {
    const joined = await joinTable(described.dataset, file).catch((error: Error) => ({
      dataset: described.dataset,
      notes: [],
      warnings: [`${file.name} was not used. ${error.message}`],
    }));
    described = followedBy(described, joined);
  }
  return described;
}

export type Tasks = ReturnType<typeof createTasks>;

const followedBy = (before: Described<Stored>, step: Described): Described => ({
  dataset: step.dataset,
  notes: [...before.notes, ...step.notes],
  warnings: [...before.warnings, ...step.warnings],
  samples: before.samples,
  sheets: [...(before.sheets ?? []), step.samples],
});
