// Places the items of a new file in a saved result's clusters.
import { greatest, group } from 'd3-array';
import {
  type Assignment,
  assign,
  type Baseline,
  checkOptions,
  type Matrix,
  oneOf,
  RcbcError,
} from '../core/shared';
import { afterLog, tableBaseline } from './baseline';
import { findBatches } from './batch';
import type { Cell } from './csv';
import type { Analysis, Dataset } from './dataset';
import { inFittedTypes } from './feature-types';
import { spelling } from './labels';
import { allocate } from './limits';
import { count, someQuoted, withCommas } from './phrases';
import { prepareStored, scaled } from './prepare';
import { isOfRatings } from './ratings';
import type { RunSettings } from './saved/format';
import { keepRows, type Stored, toDense, transpose } from './sparse';
import { rounded } from './tables/answers';
import { throwInOptions, withNames } from './wording';

export interface AssignOptions {
  /** Whether the new items are rows or columns of the fit. Default: what the names show. */
  axis?: 'rows' | 'columns' | undefined;
  /** The annotation that gives the new samples' batches, if the fit removed batches. Default: the one that the fit's came from. */
  batch?: string | undefined;
}

export interface NamedAssignment extends Assignment {
  axis: 'rows' | 'columns';
  names: string[];
  notes: string[];
  warnings: string[];
}

type Fit = Analysis & { settings?: RunSettings | undefined };

/** Where each of the fit's names stands among the offered ones, or −1. A repeated name is matched in its order. */
function matchNames(wanted: string[], offered: string[]): number[] {
  const places = group(offered.keys(), (at) => spelling(offered[at]));
  return wanted.map((name) => places.get(spelling(name))?.shift() ?? -1);
}

const areNumbered = (names: string[]): boolean => names.every((name, at) => name === String(at + 1));

const axesFor = (wanted: AssignOptions['axis']) =>
  (['columns', 'rows'] as const).filter((axis) => (wanted ?? axis) === axis);

/** The way to lay the new file against the fit that matches most of its features, if any matches one. */
export function bestMatch(
  { dataset: fitted, result, settings }: Fit,
  added: Stored,
  wanted?: AssignOptions['axis'],
) {
  const wasTurned = settings?.prepare?.transpose ?? false;
  const trials = axesFor(wanted).flatMap((axis) => {
    const features = axis === 'columns' ? fitted.rowNames : fitted.columnNames;
    const asFitted = (axis === 'rows') !== wasTurned;
    return [asFitted, !asFitted].map((isTurned) => {
      const offered = isTurned ? added.columnNames : added.rowNames;
      // Numbers are only places, which say nothing unless there are as many.
      const isComparable =
        !(areNumbered(offered) && areNumbered(features)) || offered.length === features.length;
      const places = matchNames(features, isComparable ? offered : []);
      const found = places.filter((place) => place >= 0).length;
      // A newcomer has rated few things, and numbers can name items of both axes. So it is the new names that must be known.
      const share = isOfRatings(result)
        ? found / offered.length / (isTurned === asFitted ? 1 : 2)
        : found / features.length;
      return { axis, isTurned, features, places, found, share };
    });
  });
  return greatest(
    trials.filter(({ found }) => found > 0),
    ({ share }) => share,
  );
}

/** The new file with its items as columns, and where the fit's features stand among its rows. */
function orient(fit: Fit, added: Stored, wanted: AssignOptions['axis']) {
  const [best, fitted] = [bestMatch(fit, added, wanted), fit.dataset];
  if (best) return { ...best, items: best.isTurned ? transpose(added) : added };
  const expected = axesFor(wanted).map((axis) =>
    axis === 'columns'
      ? `rows (${someQuoted(fitted.rowNames, 2)})`
      : `columns (${someQuoted(fitted.columnNames, 2)})`,
  );
  throw new RcbcError(
    'invalid-file',
    `The new data names none of the fit's ${expected.join(' or ')}. Its rows are ${someQuoted(added.rowNames, 2)}.`,
  );
}

function inFittedOrder(items: Stored, places: number[]): Matrix {
  const { data, columns } = toDense(
    keepRows(
      items,
      places.filter((place) => place >= 0),
    ).matrix,
  );
  const picked = allocate(places.length * columns).fill(Number.NaN);
  let next = 0;
  for (const [at, place] of places.entries())
    if (place >= 0) picked.set(data.subarray(next * columns, ++next * columns), at * columns);
  return { data: picked, rows: places.length, columns };
}

/** New samples get their depths as the fit's did: from a whole table, if they come with one like it. */
function baselineOfNew(
  { result, settings }: Fit,
  { matrix }: Stored,
  axis: Baseline['axis'],
): { baseline?: Baseline; warnings: string[] } {
  const had = settings?.fit?.baseline;
  if (result.normalization?.baseline === undefined || had?.axis !== axis) return { warnings: [] };
  const whole = matrix.rows === had.features ? tableBaseline(matrix) : undefined;
  const baseline = settings?.prepare?.log ? afterLog(whole) : whole;
  if (baseline?.kind === had.kind) return { baseline: { ...baseline, axis }, warnings: [] };
  return {
    warnings: [
      `The fit's ${had.kind} came from a whole table, which the new data does not match in its features. ` +
        `So the new ${had.kind} come from the fitted features alone, and hide any change that those share.`,
    ],
  };
}

/**
 * `assign` by name. The new dataset is as it was read, either way up, and may lack some of the fit's features or have
 * more. The saved preparation is applied to it.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b,c,d\nTP53,1,2,9,8\nMYC,8,9,0,1\n');
 * const saved = { dataset, result: await bicluster(dataset.matrix) };
 * const { names, labels, fits } = assignDataset(saved, (await readDataset('gene,e\nMYC,1\nTP53,9\n')).dataset);
 */
export function assignDataset(fit: Fit, added: Dataset, options: AssignOptions = {}): NamedAssignment {
  try {
    return assignStored(fit, added, options);
  } catch (error) {
    throwInOptions(error);
  }
}

/** The new items with the fit's features, in its order and prepared as it was. `items` has them as its columns. */
export function matchNew(
  { dataset, result, settings = {} }: Fit,
  added: Stored,
  wanted: AssignOptions['axis'],
) {
  const { log, scale, transpose: wasTurned = false } = settings.prepare ?? {};
  const candidates = inFittedTypes(added, wasTurned ? dataset.columnAnnotations : dataset.rowAnnotations);
  const { axis, items, features, places, found } = orient({ dataset, result, settings }, candidates, wanted);
  const matched = {
    ...items,
    matrix: inFittedOrder(items, places),
    rowNames: features,
    rowAnnotations: [],
  };
  const upright = axis === 'columns' ? matched : transpose(matched);
  let { matrix } = prepareStored(upright, { log }).dataset;
  if (scale && scale !== axis && !settings.scaling) {
    throw new RcbcError(
      'invalid-option',
      `This result does not hold the medians and MADs that its ${scale} were scaled by. Give the file that was fitted with --original.`,
    );
  }
  if (scale) matrix = scaled(matrix, scale, scale === axis ? undefined : settings.scaling).matrix;
  const [kind, featureKind] = axis === 'rows' ? ['row', 'column'] : ['column', 'row'];
  const note = `Placed ${count(items.columnNames.length, `new ${kind}`)} by ${withCommas(found)} of the fit's ${count(features.length, featureKind)}.`;
  // Nobody has rated everything.
  const absent = isOfRatings(result) ? [] : features.filter((_, at) => places[at] < 0);
  return { axis, items, upright, matrix, absent, note };
}

export function assignStored(
  { dataset, result, settings = {} }: Fit,
  added: Stored,
  options: AssignOptions = {},
): NamedAssignment {
  const given = checkOptions(options, {
    axis: oneOf('rows', 'columns'),
    batch: [(value) => typeof value === 'string', "an annotation's name"],
  });
  const { axis, items, upright, matrix, absent, note } = matchNew(
    { dataset, result, settings },
    added,
    given.axis,
  );
  const names = items.columnNames;
  const batchName =
    given.batch ?? (result.normalization?.batches?.axis === axis ? settings.batch : undefined);
  const batch = batchName === undefined ? undefined : findBatches(items, batchName, 'columns').batch;
  const { baseline, warnings } = baselineOfNew({ dataset, result, settings }, items, axis);
  let placed: Assignment;
  try {
    placed = assign(result, dataset.matrix, {
      ...(axis === 'rows' ? { rows: matrix } : { columns: matrix }),
      batch,
      baseline,
    });
  } catch (error) {
    throw error instanceof RcbcError ? new RcbcError(error.code, withNames(error.message, upright)) : error;
  }

  const kind = axis.slice(0, -1);
  const nowhere = names.filter((_, item) => !placed.fits[item]);
  return {
    ...placed,
    axis,
    names,
    notes: [note],
    warnings: [
      ...warnings,
      ...(absent.length > 0 ? [`Not in the new data, so taken as missing: ${someQuoted(absent)}.`] : []),
      ...(nowhere.length > 0
        ? [
            `${count(nowhere.length, kind)} ${nowhere.length === 1 ? 'fits' : 'fit'} no cluster: ${someQuoted(nowhere)}.`,
          ]
        : []),
    ],
  };
}

/** An item that fits nowhere has no `cluster`, only a `nearest`. */
export function assignmentRows({ names, labels, confidence, fits, misfit }: NamedAssignment): Cell[][] {
  return [
    ['name', 'cluster', 'confidence', 'nearest', 'misfit'],
    ...names.map((name, item) => [
      name,
      fits[item] ? labels[item] + 1 : null,
      rounded(confidence[item]),
      labels[item] + 1,
      rounded(misfit[item]),
    ]),
  ];
}
