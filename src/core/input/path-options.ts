// Checks the options of a path. They are those of a fit, less the ones about choosing or reporting one λ.
import { quote } from '../base/errors';
import { checkOptions, refuseOption } from '../base/option-rules';
import type { PathOptions } from '../base/types';
import { RULES, type Settings, toLambdas, toSettings } from './options';

const { lambda, folds, validation, returnWeights, ...SHARED_RULES } = RULES;

/** The λ come back rising, each once. */
export function toPathSettings(options: PathOptions): { settings: Settings; lambdas?: number[] } {
  const { lambdas, ...given } = checkOptions(options, SHARED_RULES);
  const settings = toSettings(given);
  // A path's labels are its fused groups, so these act only through the weights that are made for the clusters.
  const isAutomatic = settings.weights === 'auto';
  const needs: [name: keyof typeof given, met: boolean, condition: string][] = [
    ['refine', isAutomatic, "weights 'auto'"],
    ['rowClusters', isAutomatic && settings.refine, "weights 'auto' and refine"],
    ['columnClusters', isAutomatic && settings.refine, "weights 'auto' and refine"],
  ];
  for (const [name, met, condition] of needs) {
    if (name in given && !met)
      refuseOption(
        `Option ${name} is ${quote(given[name])}, but on a path it applies only with ${condition}.`,
      );
  }
  return { settings, lambdas: lambdas && toLambdas(lambdas) };
}
