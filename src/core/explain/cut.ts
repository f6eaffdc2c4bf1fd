import { AXES, type AxisName, perAxis, SINGULAR } from '../base/axes';
import { checkOptions, notNegative, refuseOption, wholeFrom } from '../base/option-rules';
import type { BiclusterResult, CutOptions, MatrixInput } from '../base/types';
import { withOneCount } from '../normalize/symmetric';
import { cutAtCount, cutAtLambda } from '../tree/walk';
import { type Arrangement, clusterFields } from './arrange';
import { fittedMatrix } from './fitted-matrix';
import { countWarnings, isOutdated } from './warnings';

const RULES = { rowClusters: wholeFrom(1), columnClusters: wholeFrom(1), lambda: notNegative };

function cutAxis(result: BiclusterResult, axis: AxisName, options: CutOptions): Arrangement | null {
  const name = SINGULAR[axis];
  const [tree, count] = [result[`${name}Tree`], options[`${name}Clusters`]];
  if (count === undefined)
    return tree && options.lambda !== undefined ? cutAtLambda(tree, options.lambda) : null;
  if (tree) return cutAtCount(tree, count);
  return refuseOption(
    `Option ${name}Clusters is ${count}, but this result has no ${name} tree to cut. ` +
      `It was fitted at one λ with no counts, or its ${axis} were not clustered.`,
  );
}

/**
 * The same fit with other clusters, read off its merge trees. The drawn order and `fitted` stay as they are.
 * `x` is the matrix that was fitted: the new `blocks` come from it.
 *
 * @example
 * const fit = await bicluster(x);
 * const coarse = cut(fit, x, { rowClusters: 2 });
 */
export function cut(result: BiclusterResult, x: MatrixInput, options: CutOptions): BiclusterResult {
  const asked = checkOptions(options, RULES);
  const matrix = fittedMatrix(result, x);
  const given = result.symmetric ? withOneCount(asked) : asked;
  if (given.lambda !== undefined && !result.rowTree && !result.columnTree) {
    refuseOption(
      `Option lambda is ${given.lambda}, but this result has no tree to cut. It was fitted at one λ with no counts.`,
    );
  }
  let { warnings } = result;
  const arrangements = perAxis((axis): Arrangement => {
    const name = SINGULAR[axis];
    const made = cutAxis(result, axis, given);
    if (!made)
      return {
        labels: Int32Array.from(result[`${name}Labels`]),
        count: result.blocks[axis],
        order: result[`${name}Order`],
      };
    warnings = [
      ...warnings.filter((warning) => !isOutdated(warning, axis, made.count)),
      ...countWarnings(axis, made, given[`${name}Clusters`]),
    ];
    return made;
  });
  const isKept = AXES.every((axis) => arrangements[axis].count === result.blocks[axis]);
  return {
    ...result,
    ...clusterFields(matrix, arrangements, result),
    warnings,
    solved: result.solved && isKept,
  };
}
