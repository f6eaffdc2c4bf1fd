import { rollups } from 'd3-array';
import { count, withCommas } from '../../io/phrases';
import { type Axis, type AxisKind, lengthOf, type PerAxis, type Run } from '../figure/axis';
import { button, card, fill, h, segments } from './dom';
import type { Stage } from './stage';

const pageSize = 40;

/** The list of clusters, each of which opens to its members' names. */
export function membersCard(stage: Stage): { element: HTMLElement; show(axes: PerAxis<Axis>): void } {
  let axes: PerAxis<Axis>;
  let kind: AxisKind = 'row';
  const list = h('div.members');
  const render = (shown = pageSize) => {
    const axis = axes[kind];
    const rest = axis.clusters.length - shown;
    fill(
      list,
      ...axis.clusters.slice(0, shown).map((cluster) => clusterEntry(axis, cluster, stage)),
      rest > 0 && button(`Show more (${withCommas(rest)} left)`, () => render(4 * shown)),
    );
  };
  const tabs = segments<AxisKind>('Axis', { row: 'Rows', column: 'Columns' }, kind, (chosen) => {
    kind = chosen;
    render();
  });
  return {
    element: card('Members', tabs.element, list),
    show(next) {
      axes = next;
      render();
    },
  };
}

function clusterEntry(axis: Axis, cluster: Run, stage: Stage): HTMLElement {
  const summary = h(
    'summary',
    {},
    h('b', {}, `Cluster ${cluster.text}`),
    ' ',
    h('span', {}, count(lengthOf(cluster), axis.kind)),
    ' ',
    h('small', {}, makeUp(axis, cluster)),
  );
  const entry = h('details', {}, summary);
  // Filled when first opened, since one cluster can have a hundred thousand names.
  const open = () => {
    const value = axis.names.slice(cluster.start, cluster.end).join('\n');
    const rows = Math.min(8, lengthOf(cluster));
    const names = h('textarea', {
      value,
      rows,
      readOnly: true,
      wrap: 'off',
      ariaLabel: `Members of cluster ${cluster.text}`,
    });
    const copy = button('Copy names', async () => {
      names.select();
      try {
        await navigator.clipboard.writeText(value);
        copy.textContent = 'Copied';
      } catch {
        copy.textContent = 'Press Ctrl+C';
      }
    });
    const zoom = button('Zoom to it', () => stage.move((viewport) => viewport.show(axis.kind, cluster)));
    entry.append(names, h('div.buttons', {}, copy, zoom));
  };
  entry.addEventListener('toggle', open, { once: true });
  return entry;
}

/** The commonest values of the first categorical track in a cluster, such as "Colon (12), Normal (1)". */
function makeUp({ tracks }: Axis, { start, end }: Run): string {
  for (const { key, codes } of tracks) {
    if (!Array.isArray(key)) continue;
    const counts = rollups(
      codes.subarray(start, end),
      (group) => group.length,
      (code) => key[code] ?? 'unknown',
    );
    const commonest = counts
      .sort((a, b) => b[1] - a[1])
      .map(([name, size]) => `${name} (${withCommas(size)})`);
    return [...commonest.slice(0, 3), ...(counts.length > 3 ? ['…'] : [])].join(', ');
  }
  return '';
}
