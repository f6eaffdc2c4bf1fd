import { groups, mean, median, rollups } from 'd3-array';
import type { Stability } from '../../core/shared';
import { formatStability } from '../../io/describe-stability';
import type { Divisible } from '../../io/describe-structure';
import { type Findings, SURE } from '../../io/findings';
import { count, withCommas } from '../../io/phrases';
import { barelySeenOf } from '../figure/arrangement';
import type { Axis, AxisKind, PerAxis } from '../figure/axis';
import type { Clustering } from '../figure/figure';
import { clusterNumber, formatNumber } from '../format';
import { button, card, copyButton, fill, h, segments } from './dom';
import type { Stage } from './stage';

const pageSize = 40;
const mostMarkers = 8;

interface Membership {
  axes: PerAxis<Axis>;
  result: Clustering;
  findings: Findings | null;
  stability: Stability | undefined;
  divisible: PerAxis<Divisible | undefined>;
}

/** Fits one of a result's clusters alone. */
export type Drill = (result: Clustering, kind: AxisKind, label: number) => void;

interface Cluster {
  kind: AxisKind;
  label: number;
  items: number[];
  isBarelySeen: boolean;
}

/** The list of clusters, each of which opens to its markers and its members' names. */
export function membersCard(
  stage: Stage,
  drill?: Drill,
): { element: HTMLElement; show(membership: Membership): void } {
  let membership: Membership;
  let kind: AxisKind = 'row';
  let shown = pageSize;
  const list = h('div.members');
  /** A cut's answers come late, and must not close what the user has opened meanwhile. */
  const render = (keepsOpen: boolean) => {
    const { result, axes } = membership;
    const wereOpen = keepsOpen ? Array.from(list.querySelectorAll('details'), ({ open }) => open) : [];
    if (!keepsOpen) shown = pageSize;
    const faint = new Set(barelySeenOf(result, kind));
    const clusters = groups(result[`${kind}Order`], (item) => axes[kind].labels[item]);
    const entries = clusters.slice(0, shown).map(([label, items], at) => {
      const cluster = { kind, label, items, isBarelySeen: items.every((item) => faint.has(item)) };
      return Object.assign(clusterEntry(membership, cluster, stage, drill), { open: wereOpen[at] });
    });
    const showMore = () => {
      shown *= 4;
      render(true);
    };
    const rest = clusters.length - shown;
    fill(list, ...entries, rest > 0 && button(`Show more (${withCommas(rest)} left)`, showMore));
  };
  const tabs = segments<AxisKind>('Axis', { row: 'Rows', column: 'Columns' }, kind, (chosen) => {
    kind = chosen;
    render(false);
  });
  return {
    element: card('Members', tabs.element, list),
    show(next) {
      const isSame = next.result.blocks[`${kind}s`] === membership?.result.blocks[`${kind}s`];
      membership = next;
      render(isSame);
    },
  };
}

function describeSureness({ kind, items, label }: Cluster, { findings, stability }: Membership): string {
  if (!findings) return '';
  const values = items.map((item) => findings.confidence[`${kind}s`][item]);
  const unsure = values.filter((value) => value < SURE).length;
  const held = stability?.[`${kind}s`][label];
  const entries = findings.entries?.[`${kind}s`];
  return [
    `Confidence ${mean(values)?.toFixed(2)}`,
    unsure > 0 ? `, ${withCommas(unsure)} below ${SURE}` : '',
    entries ? `. Typically ${count(Math.round(median(items, (item) => entries[item]) ?? 0), 'entry')}` : '',
    held ? `. Stability ${formatStability(held.jaccard)}` : '',
  ].join('');
}

function markerLines({ axes, findings }: Membership, { kind, label }: Cluster): HTMLElement[] {
  const { names } = axes[kind === 'row' ? 'column' : 'row'];
  const found = findings?.markers[`${kind}s`][label] ?? [];
  return Object.entries({ 'Higher here': 1, 'Lower here': -1 }).flatMap(([heading, sign]) => {
    const top = found.filter(({ effect }) => sign * effect > 0).slice(0, mostMarkers);
    const listed = top.map(
      ({ item, effect, note }) => `${names[item]}${note ? '*' : ''} (${formatNumber(effect, 2)})`,
    );
    const notes = [...new Set(top.flatMap(({ note }) => (note ? `* ${note}` : [])))];
    const line = h(
      'p.hint.markers',
      {},
      h('b', {}, `${heading}: `),
      [listed.join(', '), ...notes].join('. '),
    );
    return top.length > 0 ? line : [];
  });
}

function clusterEntry(
  membership: Membership,
  cluster: Cluster,
  stage: Stage,
  drill?: Drill,
): HTMLDetailsElement {
  const { kind, items, isBarelySeen } = cluster;
  const axis = membership.axes[kind];
  const number = clusterNumber(cluster.label);
  const inner = membership.divisible[kind]?.find((each) => each.cluster === cluster.label);
  const alone =
    drill &&
    items.length > 1 &&
    items.length < axis.labels.length &&
    button('Drill down', () => drill(membership.result, kind, cluster.label), {
      className: 'alone',
      title: 'Fit this cluster alone',
      ariaLabel: `Drill down into ${kind} cluster ${number}`,
    });
  const summary = h(
    'summary',
    {},
    h('b', {}, `Cluster ${number}`),
    ' ',
    h('span', {}, count(items.length, kind), axis.flat.includes(cluster.label) && ', flat'),
    ' ',
    alone,
    h('small', {}, makeUp(axis, items)),
    h('small', {}, isBarelySeen ? 'Barely seen' : describeSureness(cluster, membership)),
    inner && h('small', {}, `Gaps inside: ${inner.parts} parts`),
  );
  const entry = h('details', {}, summary);
  // Filled when first opened, since one cluster can have a hundred thousand names.
  const open = () => {
    const value = items.map((item) => axis.names[item]).join('\n');
    const names = h('textarea', {
      value,
      rows: Math.min(8, items.length),
      readOnly: true,
      wrap: 'off',
      ariaLabel: `Members of cluster ${number}`,
    });
    const run = axis.clusters.find(({ text }) => text === number);
    const zoom = run && button('Zoom to it', () => stage.move((viewport) => viewport.show(kind, run)));
    entry.append(
      ...markerLines(membership, cluster),
      names,
      h('div.buttons', {}, copyButton('Copy names', names), zoom),
    );
  };
  entry.addEventListener('toggle', open, { once: true });
  return entry;
}

/** The commonest values of the first categorical annotation in a cluster, such as "tissue: colon (12), lung (1)". */
function makeUp({ tracks }: Axis, items: number[]): string {
  for (const { name, key, codes, isOfClusters } of tracks) {
    if (!Array.isArray(key) || key.length === 0 || isOfClusters) continue;
    const counts = rollups(
      items,
      (group) => group.length,
      (item) => key[codes[item]] ?? 'unknown',
    );
    const commonest = counts
      .sort((a, b) => b[1] - a[1])
      .map(([value, size]) => `${value} (${withCommas(size)})`);
    return `${name}: ${[...commonest.slice(0, 3), ...(counts.length > 3 ? ['…'] : [])].join(', ')}`;
  }
  return '';
}
