import { crossTables } from '../io/cross-tables';
import {
  describeAgreement,
  describeConfidence,
  describeFlat,
  describeMarkerNotes,
  describeOnlyIn,
  describeOutliers,
} from '../io/describe-findings';
import {
  describeGap,
  describeNormalization,
  describeSetAside,
  describeSolved,
  describeValidation,
  isEstimate,
  separateTau,
} from '../io/describe-fit';
import { describeMethods } from '../io/describe-methods';
import { describeHeldOut } from '../io/describe-ratings';
import { describeStability, stabilityWarnings } from '../io/describe-stability';
import { describeAlternatives, describeAxis, describeDivisible, divisibleOf } from '../io/describe-structure';
import { findingsOf, summariseClusters } from '../io/findings';
import { describeLayers } from '../io/layers/describe';
import { count, some } from '../io/phrases';
import { isOfRatings } from '../io/ratings';
import { describeInferred } from '../io/samples';
import { isLarge, isRepeatable, type SavedResult } from '../io/saved/format';
import { describeSeries } from '../io/series';
import { layerSummaries } from '../io/tables/layers';
import { clusterSizes } from '../io/tables/members';
import { withNames } from '../io/wording';
import { type Ordering, orderOption, splitOption } from '../plot/figure/arrangement';
import { axisKinds } from '../plot/figure/axis';
import { formatNumber } from '../plot/format';
import { inFlags } from './failure';
import type { Reporting } from './flags/reporting';
import type { Printer } from './printer';

/** A fit's warnings as the command's user needs them. */
export const spokenWarnings = ({ dataset, result }: SavedResult): string[] =>
  result.warnings.map((warning) => inFlags(withNames(warning, dataset)));

function describeCut({ result, settings }: SavedResult): string[] {
  const lambda = settings.cuts?.at(-1)?.lambda;
  if (lambda === undefined) return [];
  const caveat = isEstimate(result, lambda)
    ? ', where their heights are estimates: a solve at that λ may give other groups'
    : '';
  return [`The trees were cut at λ = ${formatNumber(lambda)}${caveat}.`];
}

function describeStructure(saved: SavedResult): string[] {
  const { result, settings } = saved;
  return axisKinds.flatMap((axis) => [
    ...(settings.cuts ? [] : describeAxis(result, axis)),
    ...describeDivisible(divisibleOf(saved, axis), axis),
    ...describeAlternatives(result, axis).map(
      (text) => `${text} For one of them, use rcbc plot --${axis}-clusters.`,
    ),
  ]);
}

const describeOrder = (saved: SavedResult, ordering: Ordering): string[] =>
  axisKinds.flatMap((axis) => {
    const text =
      ordering[orderOption[axis]] || ordering[splitOption[axis]]
        ? undefined
        : describeSeries(saved, axis, 'are');
    return text ? `${text}. For the order of their tree, use --order-${axis}s-by clusters.` : [];
  });

function structureOf(saved: SavedResult, axis: 'row' | 'column'): object | null {
  const structure = saved.result[`${axis}Structure`];
  return structure && { ...structure, divisible: divisibleOf(saved, axis) };
}

function describeTaus({ result }: SavedResult): string[] {
  const choosing = separateTau(result);
  if (!choosing) return [];
  return [
    `The clusters were chosen with the pilot's τ = ${formatNumber(choosing)}. The solve and the biclusters' values have τ = ${formatNumber(result.tau)}.`,
  ];
}

function itemsOf({ dataset: { rowNames, columnNames }, result }: SavedResult): object {
  const { rowLabels, columnLabels, rowOrder, columnOrder } = result;
  return { rowNames, columnNames, rowLabels, columnLabels, rowOrder, columnOrder };
}

/** Says what was found, and returns the same for --json. */
export function summarise(saved: SavedResult, printer: Printer, asked: Reporting & Ordering): object {
  const { result, stability } = saved;
  const tables = crossTables(saved);
  // The copy works out every part now, while they can share their tables.
  const findings = { ...findingsOf(saved) };
  const { blocks, lambda, tau, objective, gap, iterations, converged, backend, normalization } = result;
  const rowClusterSizes = clusterSizes(result.rowLabels, blocks.rows);
  const columnClusterSizes = clusterSizes(result.columnLabels, blocks.columns);
  const found = (sizes: number[], axis: string) =>
    `${count(sizes.length, `${axis} cluster`)} (${some(sizes.map(String), 10)})`;
  printer.say([
    ...describeNormalization(normalization).map(inFlags),
    ...describeInferred(saved),
    ...describeSetAside(result),
    ...describeCut(saved),
    `Found ${found(rowClusterSizes, 'row')} and ${found(columnClusterSizes, 'column')}.`,
    ...describeStructure(saved),
    ...describeHeldOut(result),
    ...describeOrder(saved, asked),
    ...describeFlat(saved, findings),
    ...describeConfidence(saved, findings),
    ...(stability ? describeStability(result, stability) : []),
    ...(!stability &&
    asked.stability === undefined &&
    isRepeatable(saved) &&
    !(isOfRatings(result) && isLarge(saved))
      ? ['To see which clusters hold when the data is resampled, add --stability. It makes 20 more fits.']
      : []),
    ...describeAgreement(tables),
    ...describeLayers(saved),
    ...describeOnlyIn(saved, findings),
    ...describeMarkerNotes(findings),
    ...describeOutliers(saved, findings),
    ...describeValidation(result),
    ...describeTaus(saved),
    `Convex fit: λ = ${formatNumber(lambda)}, τ = ${formatNumber(tau)}, ${converged ? 'converged' : 'not converged'} after ` +
      `${count(iterations, 'iteration')} on the ${backend.toUpperCase()}.`,
    ...(gap === undefined
      ? []
      : [
          `Its gap, the most by which its objective can be above the minimum, is ${describeGap(gap, objective)}.`,
        ]),
    describeSolved(result),
  ]);
  printer.warn([
    ...spokenWarnings(saved),
    ...(saved.layering?.warnings ?? []),
    ...(stability ? stabilityWarnings(result, stability) : []),
  ]);
  const { total, rows, columns } = findings.outliers;
  const confidenceOf = (axis: 'row' | 'column') =>
    summariseClusters(result[`${axis}Labels`], findings.confidence[`${axis}s`]).map(
      (cluster) => cluster.confidence,
    );
  return {
    rows: result.fitted.rows,
    columns: result.fitted.columns,
    rowClusters: blocks.rows,
    columnClusters: blocks.columns,
    rowClusterSizes,
    columnClusterSizes,
    lambda,
    tau,
    pilotTau: result.pilotTau,
    objective,
    gap,
    iterations,
    converged,
    backend,
    version: result.version,
    solved: result.solved,
    pathSolvedFrom: result.pathSolvedFrom,
    samples: result.samples,
    symmetric: result.symmetric,
    barelySeen: { rows: result.barelySeen.rows.length, columns: result.barelySeen.columns.length },
    normalization: {
      transform: normalization.transform,
      reason: normalization.reason,
      kind: normalization.kind,
    },
    rowStructure: structureOf(saved, 'row'),
    columnStructure: structureOf(saved, 'column'),
    heldOut: result.heldOut,
    flat: findings.flat,
    rowClusterConfidence: confidenceOf('row'),
    columnClusterConfidence: confidenceOf('column'),
    outliers: { cells: total, rows: rows.length, columns: columns.length },
    stability: stability ? { ...stability, consensus: undefined } : null,
    crossTables: tables,
    layers: saved.layering ? layerSummaries(saved) : null,
    methods: describeMethods(saved),
    ...(asked.labels && itemsOf(saved)),
  };
}
