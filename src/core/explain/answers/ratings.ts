// The answers about a clustering of ratings. They come from its model, which is fitted again from the labels, so that it
// serves a cut or a saved result as well.
import type { Assignment, Confidence, Marker, Markers, Outliers } from '../../base/answers';
import { type AxisName, otherAxis, perAxis, SINGULAR } from '../../base/axes';
import type { BiclusterResult, Matrix } from '../../base/types';
import { toList } from '../../math/dense';
import { extentOfMatrix } from '../../math/entries';
import { clamp, MAD_TO_SD, median, totalOf } from '../../math/robust';
import { asObserved, lengthOf, type Stored } from '../../math/stored';
import { isNormalized } from '../../normalize/apply';
import { ROUNDS } from '../../ratings/constants';
import { onHost } from '../../ratings/passes';
import { listsOf, Units } from '../../ratings/table';
import { type Items, Tastes } from '../../ratings/tastes';
import { fenceAmong } from './misfits';
import { OUTLYING } from './outlying';

/** Fewer entries say nothing of how rough an item is. */
const LEAST_ENTRIES = 5;

export class RatingsAnswers {
  private readonly given: Stored;
  private readonly units: Units;
  private readonly model: Tastes;

  constructor(
    private readonly result: Omit<BiclusterResult, 'fitted'>,
    matrix: Matrix,
  ) {
    this.given = asObserved(matrix);
    this.units = new Units(this.given);
    const levels = new Tastes(listsOf(this.units.scaled(this.given)), {
      hasLevels: isNormalized(result.normalization),
      ...this.units.form,
    });
    onHost(levels.improved(ROUNDS.levels));
    const partitions = perAxis((axis) => ({ labels: this.labelsOf(axis), count: result.blocks[axis] }));
    this.model = onHost(levels.fittedFrom(partitions, result.blocks.data.length > 1 ? ROUNDS.given : 0));
  }

  confidence(): Confidence {
    return perAxis((axis) => {
      const { shares, count } = this.model.sides[axis];
      return Array.from(this.labelsOf(axis), (label, item) => shares[item * count + label]);
    });
  }

  markers(count = 100): Markers {
    return perAxis((axis) => this.markersOf(axis, count));
  }

  outliers(count = 1000): Outliers {
    const { model, units } = this;
    const { rows, columns } = model.sides;
    const { starts, others, values } = this.given.along('rows');
    const expect = model.predictor('rows');
    const cells: Outliers['cells'] = [];
    for (let row = 0; row < this.given.rows; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const column = others[at];
        const expected = units.restored(expect(row, column));
        const noise = Math.sqrt(
          model.variance * model.noisiness(rows, row) * model.noisiness(columns, column),
        );
        const size = clamp((values[at] - expected) / units.unit / noise, -Number.MAX_VALUE, Number.MAX_VALUE);
        if (Math.abs(size) >= OUTLYING) cells.push({ row, column, value: values[at], expected, size });
      }
    }
    const misfits = perAxis((axis) =>
      Array.from(this.misfitsOf(axis, model.sides[axis]), (size, item) => ({ item, size }))
        .filter(({ size }) => size > fenceAmong(this.given[axis]))
        .sort((a, b) => b.size - a.size),
    );
    return {
      cells: cells.sort((a, b) => Math.abs(b.size) - Math.abs(a.size)).slice(0, count),
      total: cells.length,
      ...misfits,
    };
  }

  assign(axis: AxisName, added: Matrix): Assignment {
    const items = this.placed(axis, added);
    const { count } = this.model.sides[axis];
    const [labels, misfit] = [this.model.labelsOf(axis, items), this.misfitsOf(axis, items)];
    const fits = Array.from(
      misfit,
      (size, item) => size <= fenceAmong(this.given[axis]) && lengthOf(items.lists, item) > 0,
    );
    return {
      labels: toList(labels),
      confidence: fits.map((fit, item) => (fit ? items.shares[item * count + labels[item]] : 0)),
      fits,
      misfit: toList(misfit),
    };
  }

  /** With `added`, the items of `axis` are those new ones. */
  predictor(axis: AxisName, added?: Matrix): (item: number, other: number) => number {
    const expect = this.model.predictor(axis, added && this.placed(axis, added));
    const [least, most] = extentOfMatrix(this.given);
    return (item, other) => clamp(this.units.restored(expect(item, other)), least, most);
  }

  private labelsOf(axis: AxisName): Int32Array {
    return Int32Array.from(this.result[`${SINGULAR[axis]}Labels`]);
  }

  private placed(axis: AxisName, added: Matrix): Items {
    return onHost(this.model.placed(axis, this.units.scaled(asObserved(added)).along(axis), ROUNDS.given));
  }

  /** How much rougher than most each item is, in standard deviations of the cube root, which makes a mean square nearly normal. */
  private misfitsOf(axis: AxisName, { lists, roughness }: Items): Float64Array {
    const own = this.model.sides[axis];
    const roots = own.roughness
      .filter((_, item) => lengthOf(own.lists, item) >= LEAST_ENTRIES)
      .map(Math.cbrt);
    const usual = median(roots) || 1;
    const spread = MAD_TO_SD * median(roots.map((root) => Math.abs(root - usual))) || 0;
    return roughness.map(
      (each, item) =>
        (Math.cbrt(each) - usual) / Math.hypot(spread, Math.sqrt(2 / 9 / lengthOf(lists, item))),
    );
  }

  /** An item marks a cluster if its entries there differ from its others, levels aside, by more than chance gives among all items. */
  private markersOf(axis: AxisName, most: number): Marker[][] {
    const { model } = this;
    const { count, levels } = model.sides[axis];
    const labels = this.labelsOf(axis);
    const across = model.sides[otherAxis(axis)];
    const { starts, others, values } = across.lists;
    const noise = Math.sqrt(model.variance);
    const found = Array.from({ length: count }, (): Marker[] => []);
    const [sizes, tastes, plain] = [0, 0, 0].map(() => new Float64Array(count));
    const expect = model.predictor(otherAxis(axis));
    for (let item = 0; item < across.levels.length; item++) {
      for (const list of [sizes, tastes, plain]) list.fill(0);
      for (let at = starts[item]; at < starts[item + 1]; at++) {
        const [label, expected] = [labels[others[at]], expect(item, others[at])];
        const cleaned = expected + clamp(values[at] - expected, -model.limit, model.limit);
        sizes[label]++;
        plain[label] += cleaned;
        tastes[label] += cleaned - levels[others[at]];
      }
      const [all, allTastes, allPlain] = [sizes, tastes, plain].map(totalOf);
      sizes.forEach((size, label) => {
        const rest = all - size;
        const difference = (tastes[label] / size - (allTastes - tastes[label]) / rest) / noise;
        const evidence = 1 / (1 / size + 1 / rest);
        if (!(Math.abs(difference) * Math.sqrt(evidence) > fenceAmong(across.levels.length))) return;
        // Shrunk, or the items with the fewest entries would lead.
        const effect = (difference * evidence) / (evidence + 1);
        const [inside, outside] = [plain[label] / size, (allPlain - plain[label]) / rest].map((mean) =>
          this.units.restored(mean),
        );
        found[label].push({ item, effect, inside, outside });
      });
    }
    return found.map((markers) =>
      [1, -1].flatMap((sign) =>
        markers
          .filter(({ effect }) => sign * effect > 0)
          .sort((a, b) => sign * (b.effect - a.effect))
          .slice(0, most),
      ),
    );
  }
}
