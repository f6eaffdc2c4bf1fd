import { mean, rollups } from 'd3-array';
import { type Findings, SURE } from '../../io/findings';
import { count, withCommas } from '../../io/phrases';
import { type Axis, type AxisKind, lengthOf, type PerAxis, positionsOf, type Run } from '../figure/axis';
import { formatNumber } from '../format';
import { button, card, fill, h, segments } from './dom';
import type { Stage } from './stage';

const pageSize = 40;
const mostMarkers = 8;

/** The list of clusters, each of which opens to its markers and its members' names. */
export function membersCard(stage: Stage): {
  element: HTMLElement;
  show(axes: PerAxis<Axis>, findings: Findings | null): void;
} {
  let axes: PerAxis<Axis>;
  let findings: Findings | null;
  let kind: AxisKind = 'row';
  const list = h('div.members');
  const render = (shown = pageSize) => {
    const axis = axes[kind];
    const rest = axis.clusters.length - shown;
    fill(
      list,
      ...axis.clusters.slice(0, shown).map((cluster) => clusterEntry(axes, axis, cluster, findings, stage)),
      rest > 0 && button(`Show more (${withCommas(rest)} left)`, () => render(4 * shown)),
    );
  };
  const tabs = segments<AxisKind>('Axis', { row: 'Rows', column: 'Columns' }, kind, (chosen) => {
    kind = chosen;
    render();
  });
  return {
    element: card('Members', tabs.element, list),
    show(...next) {
      [axes, findings] = next;
      render();
    },
  };
}

function describeSureness({ kind, order }: Axis, { start, end }: Run, { confidence }: Findings): string {
  const values = order.slice(start, end).map((item) => confidence[`${kind}s`][item]);
  const unsure = values.filter((value) => value < SURE).length;
  return `Confidence ${mean(values)?.toFixed(2)}${unsure > 0 ? `, ${withCommas(unsure)} below ${SURE}` : ''}`;
}

function markerLines(
  axes: PerAxis<Axis>,
  { kind }: Axis,
  cluster: Run,
  { markers }: Findings,
): HTMLElement[] {
  const across = axes[kind === 'row' ? 'column' : 'row'];
  const positions = positionsOf(across);
  const found = markers[`${kind}s`][Number(cluster.text) - 1] ?? [];
  return Object.entries({ 'Higher here': 1, 'Lower here': -1 }).flatMap(([heading, sign]) => {
    const top = found.filter(({ effect }) => sign * effect > 0).slice(0, mostMarkers);
    const listed = top.map(
      ({ item, effect }) => `${across.names[positions[item]]} (${formatNumber(effect, 2)})`,
    );
    return top.length > 0 ? h('p.hint.markers', {}, h('b', {}, `${heading}: `), listed.join(', ')) : [];
  });
}

function clusterEntry(
  axes: PerAxis<Axis>,
  axis: Axis,
  cluster: Run,
  findings: Findings | null,
  stage: Stage,
): HTMLElement {
  const summary = h(
    'summary',
    {},
    h('b', {}, `Cluster ${cluster.text}`),
    ' ',
    h('span', {}, count(lengthOf(cluster), axis.kind)),
    ' ',
    h('small', {}, makeUp(axis, cluster)),
    findings && h('small', {}, describeSureness(axis, cluster, findings)),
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
    entry.append(
      ...(findings ? markerLines(axes, axis, cluster, findings) : []),
      names,
      h('div.buttons', {}, copy, zoom),
    );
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
