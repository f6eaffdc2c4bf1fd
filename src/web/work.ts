// From what the user asked for to a fit, in stages. A change keeps the stages that it does not touch.
import type { BiclusterResult, Stability } from '../core/shared';
import type { Dataset, PrepareSettings, RunSettings, SavedResult } from '../io';
import { findBatches } from '../io/batch';
import type { Layering } from '../io/dataset';
import { usesSheets } from '../io/describe-flags';
import type { Findings } from '../io/findings';
import { withDefaultNormalize, withDefaultRanking } from '../io/fit-defaults';
import { isLongFit } from '../io/long-fit';
import { asFitted } from '../io/ratings';
import type { ReadSettings } from '../io/read-options';
import { afterPreparing, agreedOn, warnOfTop } from '../io/samples';
import { unmoved } from '../io/saved/origin';
import { isSparse } from '../io/sparse';
import { type Shown, valuesOf } from '../plot/figure/values';
import { clustersKey } from '../plot/viewer/view';
import type { Background } from './background/background';
import type { AsRead, Joined, Part, Prepared } from './background/data';
import { type Input, tableIn } from './input';
import type { FitChoices } from './ui/controls';
import { describeRun } from './ui/fit-phrases';

/** What the user asked for. */
export interface Recipe {
  input: Input;
  read: ReadSettings;
  parts: Part[];
  prepare: PrepareSettings;
  /** The tables of annotations. */
  sheets: File[];
  options: FitChoices;
}

export interface Fit {
  /** The fit itself, with the annotations that it was made with. */
  saved: SavedResult;
  /** The same in each set of units that it can be drawn in. */
  views: Shown[];
  findings: Findings;
  /** Where and how it ran. */
  run: string;
  warnings: string[];
  /** The file that it came from, which may hold a cut of it or a later solve. */
  opened?: SavedResult | undefined;
  /** What has been worked out from it since, and would come out the same again. */
  known: { stabilities: Map<string, Stability>; rivals?: BiclusterResult[]; layering?: Layering | undefined };
}

/** A recipe, and as many of its stages as are done. */
export interface Work {
  recipe: Recipe;
  asRead?: AsRead | undefined;
  prepared?: Prepared | undefined;
  joined?: Joined | undefined;
  fit?: Fit | undefined;
}

export const workOn = (input: Input): Work => ({
  recipe: { input, read: {}, parts: [], prepare: {}, sheets: input.annotations, options: {} },
});

/** Other sheets keep the fit, and tell only the next one which items to keep and where the samples are. */
export function revised(work: Work, change: Partial<Recipe>): Work {
  const { read, parts, prepare, sheets, options } = change;
  const recipe = { ...work.recipe, ...change };
  // The same items stay the samples.
  if (prepare && !prepare.transpose !== !work.recipe.prepare.transpose)
    recipe.options = {
      ...recipe.options,
      samples: afterPreparing(recipe.options.samples, { transpose: true }),
    };
  // A drilled cluster is a list of places in the table as it was read, so that must stay.
  const mayChooseOthers =
    !(sheets && work.fit) &&
    recipe.parts.length === 0 &&
    usesSheets({ read: recipe.read }) &&
    (work.asRead?.sheets ?? recipe.sheets) !== recipe.sheets;
  const asRead = read || mayChooseOthers ? undefined : work.asRead;
  const prepared = asRead && !parts && !prepare ? work.prepared : undefined;
  return {
    recipe,
    asRead,
    prepared,
    joined: prepared && !sheets ? work.joined : undefined,
    fit: prepared && !options ? work.fit : undefined,
  };
}

/** The prepared matrix with all its annotations. */
export const datasetOf = ({ prepared, joined, fit }: Work): Dataset | undefined =>
  prepared && { ...(joined ?? prepared).dataset, matrix: (fit?.saved ?? prepared).dataset.matrix };

/** Whether the input is a saved result that holds its table only as it was prepared. */
export const isPreparedAlready = ({ asRead }: Work): boolean =>
  Object.values(asRead?.settings.prepare ?? {}).some(Boolean);

export const viewsOf = async (saved: SavedResult, background: Background): Promise<Shown[]> =>
  valuesOf(saved).length > 1 ? background.run('views', saved) : [saved];

async function toFit(
  saved: SavedResult,
  facts: Pick<Fit, 'run' | 'warnings' | 'opened'>,
  background: Background,
): Promise<Fit> {
  const views = await viewsOf(saved, background);
  return {
    ...facts,
    saved,
    views,
    findings: await background.run('explain', saved),
    known: { stabilities: new Map(), layering: saved.layering },
  };
}

/** The options under which the app makes a saved fit again. */
function optionsOf({ fit = {}, batch, prepare }: RunSettings): FitChoices {
  const { baseline, normalize, ...options } = fit;
  const unasked = withDefaultNormalize(options, prepare).normalize;
  return {
    ...options,
    batch: batch ?? fit.batch,
    normalize: normalize === unasked ? undefined : (normalize ?? 'none'),
  };
}

async function open(work: Work, file: File, background: Background): Promise<void> {
  const opened = await background.run('open', file);
  const saved = unmoved(opened);
  const { dataset, result, settings } = saved;
  const { read = {}, prepare = {}, fit: { baseline } = {} } = settings;
  const run = `Opened as saved. It was fitted on the ${result.backend.toUpperCase()} backend.`;
  const fit = await toFit(saved, { run, warnings: [], opened }, background);
  if (opened.stability) fit.known.stabilities.set(clustersKey(opened.result), opened.stability);
  const account = { notes: ['A saved result, with its data.'], warnings: [] };
  const topBy = prepare.topBy === 'auto' ? undefined : prepare.topBy;
  Object.assign(work, {
    recipe: { ...work.recipe, read, prepare: { ...prepare, topBy }, options: optionsOf(settings) },
    asRead: { ...account, dataset: { ...dataset, baseline }, settings },
    prepared: { ...account, dataset, baseline, settings },
    fit,
  } satisfies Work);
}

async function read({ input, read, sheets }: Recipe, background: Background): Promise<AsRead> {
  if (input.kind === 'example') return background.run('example', input);
  const table = input.kind === 'folder' ? await tableIn(input.folder) : { ...input, kind: 'table' as const };
  return { ...(await background.run('read', { ...table, name: input.name }, read, sheets)), sheets };
}

async function prepare(work: Work, asRead: AsRead, background: Background): Promise<Prepared> {
  const { parts } = work.recipe;
  const steps = isPreparedAlready(work) ? undefined : withDefaultRanking(work.recipe.prepare);
  const { matrix, baseline, ...names } = asRead.dataset;
  const isAsRead =
    parts.length === 0 && Object.values(steps ?? {}).every((step) => step === undefined) && !isSparse(matrix);
  return isAsRead
    ? {
        ...asRead,
        dataset: { ...names, matrix },
        baseline,
        settings: { ...asRead.settings, prepare: steps ?? asRead.settings.prepare },
      }
    : background.run('prepare', asRead, parts, steps);
}

async function makeFit(work: Work, prepared: Prepared, joined: Joined, background: Background): Promise<Fit> {
  const dataset = datasetOf(work) as Dataset;
  const { batch, ...chosen } = work.recipe.options;
  const { warnings: ofBatches = [], ...batching } =
    typeof batch === 'string' ? findBatches(dataset, batch, chosen.samples) : { batch, warnings: [] };
  const { read, prepare, input, within, rankedBy, scaling, files } = prepared.settings;
  const samples = chosen.samples ?? prepared.samples ?? agreedOn(joined.said);
  const options = withDefaultNormalize(
    { ...chosen, samples, baseline: prepared.baseline, ...batching },
    prepare,
  );
  const settings: RunSettings = { input, read, files, within, prepare, rankedBy, scaling, fit: options };
  if (typeof batch === 'string') settings.batch = batch;
  if (usesSheets(settings) && joined.used.length > 0)
    settings.files = { ...files, annotations: [...(files?.annotations ?? []), ...joined.used] };
  const { result, milliseconds } = await background.run('fit', dataset.matrix, options);
  const warnings = [
    ...ofBatches,
    ...warnOfTop(result.samples, dataset.matrix.rows, settings, !options.samples),
  ];
  return toFit(
    { dataset: { ...dataset, matrix: asFitted(dataset.matrix, result) }, result, settings },
    { run: await describeRun(result, milliseconds), warnings },
    background,
  );
}

/** Whether its fit is too long to start unasked. */
export const isWaiting = ({ prepared, fit }: Work): boolean =>
  !fit && prepared !== undefined && isLongFit(prepared.dataset.matrix);

/** Does the stages that a draft lacks, and adds each to it as it ends. `isAsked` is whether the user pressed Fit. */
export async function carryOut(
  draft: Work,
  background: Background,
  isAsked: boolean,
  onStage: (doing: string) => void,
): Promise<void> {
  const { input, sheets } = draft.recipe;
  if (!draft.asRead) onStage('Reading');
  if (!draft.asRead && input.kind === 'saved') await open(draft, input.file, background);
  draft.asRead ??= await read(draft.recipe, background);
  if (!draft.prepared) onStage('Preparing');
  draft.prepared ??= await prepare(draft, draft.asRead, background);
  const { matrix, ...names } = draft.prepared.dataset;
  if (!draft.joined) onStage('Annotating');
  draft.joined ??= await background.run('annotate', names, sheets, draft.recipe.read.encoding);
  if (isWaiting(draft) && !isAsked) return;
  if (!draft.fit) onStage('Fitting');
  draft.fit ??= await makeFit(draft, draft.prepared, draft.joined, background);
}

/**
 * The same work on one of its clusters alone. The counts were meant for the whole, and a part may not show where
 * the samples are.
 */
export function within(
  work: Work,
  result: Pick<BiclusterResult, 'rowLabels' | 'columnLabels' | 'blocks' | 'samples' | 'symmetric'>,
  axis: 'row' | 'column',
  label: number,
): Work {
  const { recipe, prepared } = work;
  const isLate = isPreparedAlready(work) || undefined;
  const isTurned = Boolean(recipe.prepare.transpose) && !isLate;
  const places: Part['places'] = {};
  for (const kind of result.symmetric ? (['row', 'column'] as const) : [axis])
    places[isTurned === (kind === 'row') ? 'column' : 'row'] = result[`${kind}Labels`].flatMap(
      (each, item) => (each === label ? (prepared?.places?.[kind][item] ?? item) : []),
    );
  const part = { places, within: { axis, cluster: label + 1, clusters: result.blocks[`${axis}s`], isLate } };
  const { rowClusters, columnClusters, ...options } = recipe.options;
  return revised(work, {
    parts: [...recipe.parts, part],
    options: { ...options, samples: result.samples ?? undefined },
  });
}
