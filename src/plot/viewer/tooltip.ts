import { type Axis, axisKinds, type PerAxis } from '../figure/axis';
import { valueAt } from '../figure/cells';
import type { Figure } from '../figure/figure';
import { digitsFor, formatNumber } from '../format';
import { h } from './dom';

const mostAnnotations = 6;

/** All that is known of one cell: its names and clusters, their annotations, and its value in each panel. */
export function describeCell({ axes, panels, scale }: Figure, at: PerAxis<number>): HTMLElement[] {
  const values = panels.map(({ title, cells }, k) => {
    const value = valueAt(cells, at);
    const digits = digitsFor(value, (scale.high - scale.low) / 100);
    // The first panel is the data, whose digits are all real.
    return fact(title, formatNumber(value, Math.max(digits, k === 0 ? 7 : 3)));
  });
  return [...axisKinds.map((kind) => describeItem(axes[kind], at[kind])), h('div.values', {}, ...values)];
}

function describeItem(axis: Axis, position: number): HTMLElement {
  const facts = axis.annotations.flatMap(({ name, values }) => {
    const value = values[axis.order[position]];
    return value === null || value === axis.names[position] ? [] : fact(name, String(value));
  });
  return h(
    'div',
    {},
    h('p', {}, h('b', {}, axis.names[position]), ' ', h('span', {}, clusterAt(axis, position))),
    ...facts.slice(0, mostAnnotations),
  );
}

export const clusterAt = ({ kind, clusters }: Axis, position: number): string =>
  `${kind} cluster ${clusters.find(({ end }) => position < end)?.text}`;

const fact = (name: string, value: string): HTMLElement =>
  h('p', {}, h('span', {}, name), ' ', h('output', {}, value));
