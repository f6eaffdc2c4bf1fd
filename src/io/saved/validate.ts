// Checks all that plots and cuts rely on, so that an edited or damaged file fails here and by name.
import { type Floor, isObject, type Matrix, NORMALIZE_CHOICES, Stored } from '../../core/shared';
import type { Layering } from '../dataset';
import { invalidFile } from '../limits';
import type { SavedResult } from './format';

type Test = (value: unknown) => boolean;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && !Array.isArray(value);

export const damaged = (path: string): Error =>
  invalidFile(`The saved result is damaged: ${path} is absent or does not fit the rest.`);

const isNumber: Test = (value) => typeof value === 'number';
const isText: Test = (value) => typeof value === 'string';
const isBoolean: Test = (value) => typeof value === 'boolean';
const isAxis: Test = (value) => value === 'rows' || value === 'columns';
const isIndexBelow =
  (end: number): Test =>
  (value) =>
    Number.isInteger(value) && (value as number) >= 0 && (value as number) < end;
const orNull =
  (test: Test): Test =>
  (value) =>
    value === null || test(value);
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test, length?: number): Test =>
  (value) =>
    Array.isArray(value) && value.length === (length ?? value.length) && value.every(test);
const recordOf =
  (tests: Record<string, Test>): Test =>
  (value) =>
    isRecord(value) && Object.entries(tests).every(([name, test]) => test(value[name]));

const isTransform: Test = (value) =>
  value !== 'auto' && value !== 'changes' && NORMALIZE_CHOICES.some((choice) => choice === value);
const isStructureOf = (items: number): Test => {
  const isCount: Test = (value) => value !== 0 && isIndexBelow(items + 1)(value);
  return recordOf({
    kind: isText,
    separation: orNull(isNumber),
    criterion: isText,
    counts: listOf(recordOf({ count: isNumber, value: isNumber })),
    chosen: optional(isCount),
    shape: optional(isText),
    alternatives: optional(listOf(recordOf({ count: isCount, kind: isText, separation: isNumber }))),
    // These are the fit's labels, which a cut may have fewer of.
    divisible: optional(listOf(recordOf({ cluster: isIndexBelow(items), parts: isCount }))),
  });
};

function isMatrix(value: unknown): value is Matrix {
  // Those whose `data` is made on first use were checked as they were put together.
  if (isObject(value) && (value instanceof Stored || Object.getOwnPropertyDescriptor(value, 'data')?.get))
    return true;
  if (!isRecord(value) || !(value.data instanceof Float64Array)) return false;
  const isLength = isIndexBelow(value.data.length + 1);
  const { rows, columns } = value as unknown as Matrix;
  return (
    isLength(rows) && isLength(columns) && rows * columns === value.data.length && rows > 0 && columns > 0
  );
}

const isPermutation =
  (length: number): Test =>
  (value) =>
    listOf(isIndexBelow(length), length)(value) && new Set(value as number[]).size === length;

/** Each merge joins two earlier nodes, and no node is joined twice. */
const isTree =
  (leaves: number): Test =>
  (value) => {
    const merges = listOf(isNumber, leaves - 1);
    if (!recordOf({ left: merges, right: merges, height: merges })(value)) return false;
    const { left, right } = value as Record<string, number[]>;
    const areEarlier = (nodes: number[]) => nodes.every((node, merge) => isIndexBelow(leaves + merge)(node));
    return areEarlier(left) && areEarlier(right) && new Set(left.concat(right)).size === 2 * (leaves - 1);
  };

const isEdge =
  (items: number): Test =>
  (value) => {
    if (!listOf(Number.isFinite, 3)(value)) return false;
    const [from, to, weight] = value as number[];
    return [from, to].every(isIndexBelow(items)) && from !== to && weight >= 0;
  };

const areBatchesOf =
  ({ rows, columns }: Matrix): Test =>
  (value) => {
    if (!recordOf({ axis: isAxis, names: listOf(isText) })(value)) return false;
    const { axis, names } = value as { axis: string; names: string[] };
    const [samples, features] = axis === 'rows' ? [rows, columns] : [columns, rows];
    return recordOf({
      labels: listOf(isIndexBelow(names.length), samples),
      levels: listOf(listOf(Number.isFinite, features), names.length),
    })(value);
  };

const isFloorOf =
  (matrix: Matrix): Test =>
  (value) =>
    recordOf({ value: Number.isFinite, axis: isAxis })(value) &&
    listOf(isIndexBelow(matrix[(value as Floor).axis]))((value as Floor).items);

const isRisingBelow =
  (end: number): Test =>
  (value) =>
    listOf(isIndexBelow(end))(value) &&
    (value as number[]).every((item, at, items) => at === 0 || item > items[at - 1]) &&
    (value as number[]).length > 0;

export const isLayeringOf =
  (matrix: Matrix): Test =>
  (value) => {
    if (!recordOf({ samples: isAxis, warnings: listOf(isText) })(value)) return false;
    const { samples, layers } = value as Layering;
    const isLayer = recordOf({
      rows: isRisingBelow(matrix.rows),
      columns: isRisingBelow(matrix.columns),
      effects: listOf(Number.isFinite),
      scores: listOf(Number.isFinite, matrix[samples]),
      strength: Number.isFinite,
      chance: Number.isFinite,
    });
    return (
      listOf(isLayer)(layers) &&
      layers.every(
        ({ effects, rows, columns }) => effects.length === (samples === 'rows' ? columns : rows).length,
      )
    );
  };

function isStabilityOf(blocks: Matrix): Test {
  const isCluster = recordOf({ jaccard: orNull(isNumber), resamples: isNumber, dissolved: isNumber });
  const areClusters =
    (count: number): Test =>
    (value) =>
      listOf(isCluster, count)(value) || listOf(isCluster, 0)(value);
  const isChoice = optional(
    recordOf({ agreed: isNumber, others: listOf(recordOf({ count: isNumber, resamples: isNumber })) }),
  );
  return recordOf({
    resamples: isNumber,
    rows: areClusters(blocks.rows),
    columns: areClusters(blocks.columns),
    counts: optional(recordOf({ rows: isChoice, columns: isChoice })),
    consensus: (value) => value === undefined,
  });
}

function check(
  part: unknown,
  path: string,
  tests: Record<string, Test>,
): asserts part is Record<string, unknown> {
  const broken = isRecord(part) ? Object.keys(tests).find((name) => !tests[name](part[name])) : '';
  if (broken !== undefined) throw damaged(`${path}${broken && `.${broken}`}`);
}

/** `member` is what the file calls the result. */
export function checkSaved(
  saved: Record<'dataset' | 'result' | 'settings', unknown> & { layering?: unknown; stability?: unknown },
  member = 'result',
): asserts saved is SavedResult {
  const { dataset, result, settings } = saved;
  check(dataset, 'dataset', { matrix: isMatrix });
  const matrix = dataset.matrix as Matrix;
  check(result, member, {
    fitted: (fitted) => isMatrix(fitted) && fitted.rows === matrix.rows && fitted.columns === matrix.columns,
    blocks: isMatrix,
    lambda: isNumber,
    tau: isNumber,
    pilotTau: optional(isNumber),
    objective: isNumber,
    gap: optional(isNumber),
    iterations: isNumber,
    converged: isBoolean,
    solved: isBoolean,
    pathSolvedFrom: orNull(isNumber),
    samples: orNull(isAxis),
    symmetric: (value) => value === false || (value === true && matrix.rows === matrix.columns),
    barelySeen: recordOf({
      rows: listOf(isIndexBelow(matrix.rows)),
      columns: listOf(isIndexBelow(matrix.columns)),
    }),
    weights: optional(
      recordOf({ rowEdges: listOf(isEdge(matrix.rows)), columnEdges: listOf(isEdge(matrix.columns)) }),
    ),
    heldOut: optional(recordOf({ entries: isNumber, error: isNumber, levelsError: isNumber })),
    backend: isText,
    version: optional(isText),
    warnings: listOf(isText),
    refinements: listOf(isText),
    normalization: recordOf({
      transform: isTransform,
      kind: optional(isText),
      reason: isText,
      floor: optional(isFloorOf(matrix)),
      offset: Number.isFinite,
      baseline: optional(Number.isFinite),
      batches: optional(areBatchesOf(matrix)),
    }),
    path: listOf(
      recordOf({
        lambda: isNumber,
        rowClusters: isNumber,
        columnClusters: isNumber,
        rowScore: orNull(isNumber),
        columnScore: orNull(isNumber),
      }),
    ),
    validation: listOf(recordOf({ lambda: isNumber, loss: isNumber, standardError: isNumber })),
  });
  for (const axis of ['row', 'column'] as const) {
    const length = matrix[`${axis}s`];
    const values = listOf(
      orNull((value) => isText(value) || Number.isFinite(value)),
      length,
    );
    check(dataset, 'dataset', {
      [`${axis}Names`]: listOf(isText, length),
      [`${axis}Annotations`]: listOf(recordOf({ name: isText, values })),
    });
    check(result, member, {
      [`${axis}Labels`]: listOf(isIndexBelow((result.blocks as Matrix)[`${axis}s`]), length),
      [`${axis}Order`]: isPermutation(length),
      [`${axis}Tree`]: orNull(isTree(length)),
      [`${axis}Structure`]: orNull(isStructureOf(length)),
    });
    const numbers = orNull(listOf(Number.isFinite, length));
    check(result.normalization, `${member}.normalization`, {
      [`${axis}s`]: recordOf({ depths: numbers, levels: numbers, scales: numbers }),
    });
  }
  if (!optional(isLayeringOf(matrix))(saved.layering)) throw damaged('layering');
  if (!optional(isStabilityOf(result.blocks as Matrix))(saved.stability)) throw damaged('stability');
  const { scale } = Object(Object(settings).prepare);
  const scaledItems = listOf(Number.isFinite, scale === 'rows' ? matrix.rows : matrix.columns);
  check(settings, 'settings', {
    input: optional(isText),
    command: optional(listOf(isText)),
    read: optional(isRecord),
    files: optional((files) => isRecord(files) && Object.values(files).every(listOf(isText))),
    within: optional(listOf(recordOf({ axis: isText, cluster: isNumber, clusters: isNumber }))),
    prepare: optional(isRecord),
    rankedBy: optional(isText),
    scaling: optional(recordOf({ centers: scaledItems, spreads: scaledItems })),
    fit: optional(isRecord),
    batch: optional(isText),
    solvedAt: optional(isNumber),
    groups: optional(recordOf({ row: isNumber, column: isNumber })),
    view: optional(recordOf({ figure: isRecord, compare: isBoolean })),
    cuts: optional(listOf(recordOf({ lambda: optional(isNumber) }))),
  });
}
