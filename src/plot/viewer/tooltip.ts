import { type Axis, axisKinds, type PerAxis } from '../figure/axis';
import { valueAt } from '../figure/cells';
import type { Figure } from '../figure/figure';
import { clusterNumber, digitsFor, formatNumber } from '../format';
import { h } from './dom';

const mostAnnotations = 6;

/** All that is known of one entry: its names and clusters, their annotations, and its value in each panel. */
export function describeCell({ axes, panels, scale }: Figure, at: PerAxis<number>): HTMLElement[] {
  const values = panels.map(({ title, cells }, k) => {
    const value = valueAt(cells, at);
    const digits = digitsFor(value, (scale.knee ?? scale.high - scale.low) / 100);
    // The first panel is the data, whose digits are all real.
    return fact(title, formatNumber(value, Math.max(digits, k === 0 ? 7 : 3)));
  });
  return [
    ...axisKinds.map((kind) => describeItem(axes[kind], axes[kind].order[at[kind]])),
    h('div.values', {}, ...values),
  ];
}

function describeItem(axis: Axis, item: number): HTMLElement {
  const facts = axis.annotations.flatMap(({ name, values }) => {
    const value = values[item];
    return value === null || value === axis.names[item] ? [] : fact(name, String(value));
  });
  const layers = (axis.layers ?? []).flatMap((items, at) => (items.includes(item) ? at + 1 : []));
  return h(
    'div',
    {},
    h('p', {}, h('b', {}, axis.names[item]), ' ', h('span', {}, clusterOf(axis, item))),
    layers.length > 0 && fact('Layers', layers.join(', ')),
    ...facts.slice(0, mostAnnotations),
  );
}

export const clusterOf = ({ kind, labels, flat }: Axis, item: number): string =>
  `${kind} cluster ${clusterNumber(labels[item])}${flat.includes(labels[item]) ? ', flat' : ''}`;

const fact = (name: string, value: string): HTMLElement =>
  h('p', {}, h('span', {}, name), ' ', h('output', {}, value));
