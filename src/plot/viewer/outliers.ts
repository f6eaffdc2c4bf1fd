import type { Findings } from '../../io/findings';
import { withCommas } from '../../io/phrases';
import { type Axis, type AxisKind, axisKinds, type PerAxis, perAxis, positionsOf } from '../figure/axis';
import { formatNumber } from '../format';
import { button, card, fill, h } from './dom';
import type { Stage } from './stage';

const mostListed = 25;

/** The furthest cells and the items that fit no cluster. Each leads to its place on the heatmap. */
export function outliersCard(stage: Stage, onToggle: (isMarked: boolean) => void) {
  const tick = h('input', { type: 'checkbox', onchange: () => onToggle(tick.checked) });
  const outline = h('summary');
  const list = h('div.outliers');
  const entry = (text: string, at: Partial<PerAxis<number>>) =>
    button(text, () =>
      stage.move((viewport) => {
        for (const [kind, position] of Object.entries(at)) viewport.reveal(kind as AxisKind, position);
      }),
    );
  return {
    element: card(
      'Outliers',
      h('label.tick', {}, tick, 'Mark them on the heatmap'),
      h('details', {}, outline, list),
    ),
    /** `absence` says why there are no findings. */
    show(axes: PerAxis<Axis>, findings: Findings | null, isMarked: boolean, absence: string): void {
      tick.checked = isMarked;
      outline.textContent = absence;
      fill(list);
      if (!findings) return;
      const { outliers } = findings;
      const positions = perAxis((kind) => positionsOf(axes[kind]));
      const nameOf = (kind: AxisKind, item: number) => axes[kind].names[positions[kind][item]];
      const misfits = axisKinds.flatMap((kind) =>
        outliers[`${kind}s`]
          .slice(0, mostListed)
          .map(({ item }) =>
            entry(`The ${kind} ${nameOf(kind, item)} fits nowhere`, { [kind]: positions[kind][item] }),
          ),
      );
      const cells = outliers.cells.slice(0, mostListed).map((cell) =>
        entry(
          `${nameOf('row', cell.row)}, ${nameOf('column', cell.column)}: ${formatNumber(cell.value)}, expected ${formatNumber(cell.expected)}`,
          perAxis((kind) => positions[kind][cell[kind]]),
        ),
      );
      const counts = [outliers.total, outliers.rows.length, outliers.columns.length].map(withCommas);
      outline.textContent = `Values: ${counts[0]}, rows: ${counts[1]}, columns: ${counts[2]}`;
      fill(list, ...cells, ...misfits);
    },
  };
}
