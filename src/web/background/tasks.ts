// All the page's slow work. It runs in a worker, so the page stays responsive.

import type { CutOptions, Matrix } from '../../core';
import { bicluster, stability } from '../../core';
import { findLayers, type LayerOptions } from '../../core/find-layers';
import { type Analysis, openResult, type SavedResult } from '../../io';
import type { FitSettings, Outline } from '../../io/dataset';
import { adoptFindings, type Findings, findingsOf } from '../../io/findings';
import { resamplingOptions } from '../../io/resampling';
import { inValues, type Values, valuesOf } from '../../plot/figure/values';
import { drawPicture } from '../../plot/picture';
import type { OutputName } from '../output-names';
import { makeOutput, type OutputOptions } from '../outputs';
import { annotate, example, type Joined, prepare, read } from './data';
import { Explorer } from './explorer';
import type { Progress } from './messages';
import { isSheet, place } from './sorting';

export function createTasks(onProgress: (progress: Progress) => void) {
  let explorer: Explorer;
  return {
    read,
    example,
    open: openResult,
    prepare,
    annotate: (dataset: Outline['dataset'], sheets: File[], encoding?: string): Promise<Joined> =>
      annotate(dataset, sheets, encoding),
    isSheet,
    place,

    async fit(matrix: Matrix, settings: FitSettings) {
      const start = performance.now();
      const result = await bicluster(matrix, { ...settings, onProgress });
      return { result, milliseconds: performance.now() - start };
    },

    layers: (matrix: Matrix, options: LayerOptions) =>
      findLayers(matrix, {
        ...options,
        onProgress: ({ fraction }) => onProgress({ stage: 'layers', fraction }),
      }),

    /** Keeps a fit for the moves to come, so that a moving slider does not send the matrix each time. */
    hold(saved: SavedResult, opened?: SavedResult): void {
      explorer = new Explorer(saved, opened);
    },

    /** The held fit elsewhere, both as it is saved and in the units that it is drawn in. */
    async move(where: CutOptions, values: Values) {
      const saved = await explorer.move(where);
      return { result: saved.result, settings: saved.settings, drawn: inValues(saved, values).result };
    },

    drop: () => explorer.drop(),

    /** An analysis in each set of units that it can be drawn in. */
    views: (analysis: Analysis) => valuesOf(analysis).map((values) => inValues(analysis, values)),

    explain: (saved: SavedResult): Findings => ({ ...findingsOf(saved) }),

    stability: (saved: SavedResult) =>
      stability(saved.result, saved.dataset.matrix, { ...resamplingOptions(saved), onProgress }),

    /** What the figure's files would leave out. */
    tryFigure(saved: SavedResult, findings: Findings | null, options: OutputOptions): string[] {
      if (findings) adoptFindings(saved, findings);
      return drawPicture(saved, options).warnings;
    },

    output(
      name: OutputName,
      saved: SavedResult,
      findings: Findings | null,
      options: OutputOptions,
    ): Promise<Blob> {
      if (findings) adoptFindings(saved, findings);
      return makeOutput(name, saved, options);
    },
  };
}

export type Tasks = ReturnType<typeof createTasks>;
