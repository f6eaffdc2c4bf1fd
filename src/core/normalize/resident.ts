// A large matrix goes to the backend once, as it was read. Its levels and depths are fitted there, and it is then normalised
// and scaled in place, to be the pilot's sketch.

import type { Backend, Sketch } from '../backend/backend';
import { sketchOf } from '../backend/streamed';
import { answerInTurn } from '../base/asking';
import { AXES } from '../base/axes';
import type { Matrix } from '../base/types';
import { type Formula, Mapped } from '../math/formula';
import { sizeOf } from '../math/lazy';
import { type Asking, meansOnHost, type Question } from './asking';
import { IN_SINGLES, LEAST_RESIDENT } from './constants';
import type { Examined } from './normalize';
import type { Scaled } from './scale';
import type { Survey } from './survey';

const AS_THEY_ARE = { center: 0, unit: 1, cap: IN_SINGLES.cap };

/** Whether the noise is far above the rounding of the values to f32. That of amounts goes with their size. */
function survivesRounding(survey: Survey, areAmounts: boolean): boolean {
  const { spread, size } = survey;
  const shares = areAmounts ? AXES.map((axis) => survey[axis].variation) : [spread / size];
  return Math.min(...shares) > IN_SINGLES.noise && spread < IN_SINGLES.range && spread > 1 / IN_SINGLES.range;
}

export class Resident {
  private sketch?: Sketch;
  /** The values that the sketch's Y holds. */
  private shown?: Matrix;

  constructor(
    private readonly backend: Backend,
    private readonly examined: Examined,
  ) {}

  answer<Result>(asking: Asking<Result>): Promise<Result> {
    return answerInTurn(asking, (question) => this.means(question));
  }

  /** The sketch of these values in these units, if it can be made from what the backend has. It is then the caller's. */
  async take(values: Matrix, scaled: Scaled): Promise<Sketch | undefined> {
    const { sketch } = this;
    const formula = this.formulaOf(values);
    if (!sketch || !formula) {
      this.dispose();
      return undefined;
    }
    this.sketch = undefined;
    await sketch.map(formula, scaled, true);
    return sketch;
  }

  dispose(): void {
    this.sketch?.dispose();
    this.sketch = undefined;
  }

  /** Undefined where the host is to work the values out. */
  private formulaOf(values: Matrix, areFactors = false): Formula | undefined {
    const { matrix, survey } = this.examined;
    const { source, formula }: Mapped<Float64Array>['origin'] =
      values instanceof Mapped ? values.origin : { source: values, formula: { bound: IN_SINGLES.cap } };
    const isPlain = source === matrix && !formula.scales && !formula.more;
    const areAmounts = areFactors || Boolean(formula.curve);
    return isPlain && sizeOf(matrix) >= LEAST_RESIDENT && survivesRounding(survey, areAmounts)
      ? formula
      : undefined;
  }

  private async means(question: Question): Promise<Float64Array> {
    const formula = this.formulaOf(question.values, question.isProduct);
    if (!formula) return meansOnHost(question);
    this.sketch ??= await sketchOf(
      this.backend,
      new Mapped(this.examined.matrix, { bound: IN_SINGLES.cap }, Float32Array),
    );
    if (this.shown !== question.values) await this.sketch.map(formula, AS_THEY_ARE, false);
    this.shown = question.values;
    const [sums, totals] = await this.sketch.sumMargin(question);
    return sums.map((sum, item) => sum / totals[item] || 0);
  }
}
