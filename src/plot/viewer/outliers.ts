import type { Findings } from '../../io/findings';
import { withCommas } from '../../io/phrases';
import { type Axis, axisKinds, type PerAxis } from '../figure/axis';
import { formatNumber } from '../format';
import { button, card, fill, h } from './dom';
import type { Stage } from './stage';

const mostListed = 25;

/** The furthest entries and the items that fit no cluster. Each leads to its place on the heatmap. */
export function outliersCard(stage: Stage, onToggle: (isMarked: boolean) => void) {
  const tick = h('input', { type: 'checkbox', onchange: () => onToggle(tick.checked) });
  const outline = h('summary');
  const list = h('div.outliers');
  const entry = (text: string, items: Partial<PerAxis<number>>) => button(text, () => stage.reveal(items));
  return {
    element: card(
      'Outliers',
      h('label.tick', {}, tick, 'Mark them on the heatmap'),
      h('details', {}, outline, list),
    ),
    show(axes: PerAxis<Axis>, findings: Findings | null, isMarked: boolean): void {
      tick.checked = isMarked;
      outline.textContent = 'Working them out…';
      fill(list);
      if (!findings) return;
      const { outliers } = findings;
      const misfits = axisKinds.flatMap((kind) =>
        outliers[`${kind}s`]
          .slice(0, mostListed)
          .map(({ item }) => entry(`The ${kind} ${axes[kind].names[item]} fits nowhere`, { [kind]: item })),
      );
      const cells = outliers.cells
        .slice(0, mostListed)
        .map((cell) =>
          entry(
            `${axes.row.names[cell.row]}, ${axes.column.names[cell.column]}: ${formatNumber(cell.value)}, expected ${formatNumber(cell.expected)}`,
            cell,
          ),
        );
      const counts = [outliers.total, outliers.rows.length, outliers.columns.length].map(withCommas);
      outline.textContent = `Values: ${counts[0]}, rows: ${counts[1]}, columns: ${counts[2]}`;
      fill(list, ...cells, ...misfits);
    },
  };
}
