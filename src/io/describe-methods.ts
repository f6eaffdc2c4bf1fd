// A paragraph for a paper's methods, written from a saved result.
import { extent } from 'd3-array';
import { quote, type Stability, withFloor } from '../core/shared';
import { describeSetAside, normalizingSteps } from './describe-fit';
import { describeProcedure } from './describe-procedure';
import { describeHeldOut } from './describe-ratings';
import { formatStability, howOftenChosen } from './describe-stability';
import { describeShape } from './describe-structure';
import { describeLayerSearch } from './layers/describe';
import { count, listed, someQuoted, withCommas } from './phrases';
import { countMissing } from './ratings';
import type { RunSettings, SavedResult } from './saved/format';
import { describeSeries } from './series';
import { type Unnamed, withDefaultNames } from './unnamed';

const AXES = ['row', 'column'] as const;

const CITATION = 'Chen Y, Lei C, Li C, Ma H and Hu N, "Robust convex biclustering with a tuning-free method"';

/** The only version whose results name their samples but not the version. */
const UNSTATED_VERSION = '0.1.0';

function describeReading({ input, read = {}, within = [] }: RunSettings): string[] {
  const part = read.matrix ?? read.sheet;
  const chosen = (choices: readonly unknown[] | undefined, before: string, after: string) =>
    Array.isArray(choices) && choices.length > 0
      ? `${before} ${someQuoted(choices.map(String))} ${after}`
      : [];
  const steps = [
    chosen(read.keepRows, 'only the rows given by', 'were kept'),
    chosen(read.dropRows, 'the rows given by', 'were left out'),
    chosen(read.keepColumns, 'only the columns given by', 'were kept'),
    chosen(read.exclude, 'the columns given by', 'were left out'),
    chosen(read.missing, 'entries written as', 'were taken as missing'),
    read.repeats ? `repeated entries were combined by their ${read.repeats}` : [],
    read.absent ? `absent entries were taken as ${read.absent}` : [],
  ].flat();
  const inside = part === undefined ? '' : ` (${read.matrix ? 'matrix' : 'sheet'} ${quote(part)})`;
  return [
    ...(input ? [`The data were read from ${input}${inside}.`] : []),
    ...(steps.length > 0 ? [`On reading, ${listed(steps)}.`] : []),
    ...within.map(
      ({ axis, cluster, clusters, isLate }) =>
        `Only ${axis} cluster ${cluster} of an earlier fit's ${withCommas(clusters)} was kept${isLate ? ', as that fit had prepared it' : ''}.`,
    ),
  ];
}

const RANKINGS: Record<string, string> = {
  variance: ' (by variance)',
  mad: ' (by MAD)',
  dispersion: ' (by dispersion)',
};

function describePreparation({ dataset, settings }: SavedResult): string[] {
  const {
    transpose,
    minRowEntries,
    minColumnEntries,
    log,
    top,
    topBy = 'variance',
    scale,
  } = settings.prepare ?? {};
  // Earlier releases did not save what 'auto' ranked by.
  const measure = settings.rankedBy ?? (topBy === 'auto' && log ? 'variance' : topBy);
  const best =
    measure === 'entries'
      ? 'rows with the most observed entries'
      : `most variable rows${RANKINGS[measure] ?? ''}`;
  const fewer = (axis: string, least?: number) =>
    least ? `${axis} with fewer than ${count(least, 'observed entry')} were left out` : [];
  const steps = [
    transpose ? 'the table was transposed' : [],
    fewer('rows', minRowEntries),
    fewer('columns', minColumnEntries),
    log ? 'each entry x was replaced by log2(1 + x)' : [],
    top === dataset.matrix.rows ? `the ${withCommas(top)} ${best} were kept` : [],
    scale ? `the ${scale} were centred on their medians and divided by their MADs` : [],
  ].flat();
  return steps.length > 0 ? [`Before the fit, ${listed(steps)}.`] : [];
}

function describeMatrix({ dataset: { matrix }, result, settings }: SavedResult): string[] {
  // In a symmetric matrix a gap's mirror image stands in for it.
  const { floor, kind } = result.normalization;
  const missing = result.symmetric ? 0 : countMissing(withFloor(matrix, floor));
  const samples =
    result.samples && !result.symmetric && kind !== 'ratings'
      ? `, with the ${result.samples} taken as the samples`
      : '';
  const steps = normalizingSteps(result.normalization);
  const left = `${missing === 1 ? 'was' : 'were'} left out of the loss`;
  const software = result.samples ? `rcbc ${result.version ?? UNSTATED_VERSION}` : 'an early release of rcbc';
  return [
    `The matrix of ${count(matrix.rows, 'row')} and ${count(matrix.columns, 'column')} was clustered with ${software}${samples}.`,
    ...(missing > 0 && !floor ? [`Its ${count(missing, 'missing entry')} ${left}.`] : []),
    steps.length > 0 ? `The program first ${listed(steps)}.` : 'The program did not normalise it.',
    ...(missing > 0 && floor ? [`Its ${count(missing, 'other missing entry')} ${left}.`] : []),
    ...(kind === 'ratings' && steps.length > 0
      ? [
          'The values were taken as ratings, so an item with few entries had its level pulled towards the overall one.',
        ]
      : []),
    ...(kind === 'changes' ? ['The values were taken as changes from zero, on one common scale.'] : []),
    ...(settings.batch ? [`The batches were those of the annotation ${quote(settings.batch)}.`] : []),
    ...describeSetAside(result),
  ];
}

function describeOutcome({ dataset, result, settings: { cuts = [] } }: SavedResult): string[] {
  const found = AXES.flatMap((axis) => {
    const clusters = result.blocks[`${axis}s`];
    const isAlone = clusters > 1 && clusters === dataset.matrix[`${axis}s`];
    return isAlone ? `every ${axis} on its own` : count(clusters, `${axis} cluster`);
  });
  const places = cuts.map((cut) =>
    listed([
      ...AXES.flatMap((axis) => {
        const clusters = cut[`${axis}Clusters`];
        return clusters === undefined ? [] : `into ${count(clusters, `${axis} cluster`)}`;
      }),
      ...(cut.lambda === undefined ? [] : [`at λ = ${cut.lambda}`]),
    ]),
  );
  return [
    ...(places.length > 0
      ? [`The merge trees were afterwards cut ${places.join(', then ')}, with no new fit.`]
      : []),
    `The result has ${listed(found)}. These ${result.solved ? 'are exactly' : 'need not be'} the fused groups of the solution.`,
    ...AXES.flatMap((axis) => describeShape(result, axis)),
    ...AXES.flatMap(
      (axis) => describeSeries({ dataset, result }, axis, 'were')?.concat(' by default.') ?? [],
    ),
  ];
}

function describeResampling(stability: Stability): string[] {
  const ranges = AXES.flatMap((axis) => {
    const [low, high] = extent(stability[`${axis}s`], ({ jaccard }) => jaccard);
    if (low === undefined) return [];
    return `${[...new Set([low, high].map(formatStability))].join(' to ')} for the ${axis} clusters`;
  });
  if (ranges.length === 0) return [];
  const choices = AXES.flatMap((axis) => {
    const chosen = stability.counts?.[`${axis}s`];
    return chosen
      ? `Left to choose, the program took the same number of ${axis} clusters ${howOftenChosen(chosen)}.`
      : [];
  });
  const holding =
    choices.length > 0
      ? ', each time asking for as many clusters as the result has among the drawn items'
      : '';
  return [
    `Stability was estimated as in Hennig's clusterboot (R package fpc), by repeating the clustering on ${count(stability.resamples, 'bootstrap resample')} of an axis's items${holding}. ` +
      `A cluster's mean Jaccard similarity to its best match was ${listed(ranges)}.`,
    ...choices,
  ];
}

/**
 * What was read, removed and solved, how the clusters were chosen, and what to cite, as one paragraph. The fit is described
 * in full only with its options in `settings.fit`.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const fit = { normalize: 'auto' };
 * describeMethods({ dataset, result: await bicluster(dataset.matrix, fit), settings: { fit } });
 */
export function describeMethods(
  given: Unnamed & { settings?: RunSettings | undefined; stability?: Stability | undefined },
): string {
  const { dataset, result, settings = {}, stability, layering } = withDefaultNames(given);
  const saved = { dataset, result, settings, layering };
  return [
    ...describeReading(settings),
    ...describePreparation(saved),
    ...describeMatrix(saved),
    ...describeProcedure(saved),
    ...describeOutcome(saved),
    ...describeHeldOut(result),
    ...(stability ? describeResampling(stability) : []),
    ...(layering ? describeLayerSearch(layering) : []),
    `The ${layering ? 'clustering ' : ''}method is based on ${CITATION}.`,
  ].join(' ');
}
