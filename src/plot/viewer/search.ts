import { withCommas } from '../../io/phrases';
import { type Axis, type AxisKind, axisKinds, type PerAxis, perAxis } from '../figure/axis';
import { h } from './dom';
import type { Stage } from './stage';
import { clusterAt } from './tooltip';

interface Match {
  kind: AxisKind;
  position: number;
}

/** The items whose name or text annotation holds any of the comma-separated terms. Whole matches come first. */
function findMatches(axes: PerAxis<Axis>, query: string): Match[] {
  const terms = query
    .toLowerCase()
    .split(',')
    .map((term) => term.trim())
    .filter(Boolean);
  const whole: Match[] = [];
  const partial: Match[] = [];
  for (const kind of terms.length > 0 ? axisKinds : []) {
    const { names, order, annotations } = axes[kind];
    names.forEach((name, position) => {
      const texts = [name, ...annotations.map(({ values }) => values[order[position]])]
        .filter((value) => typeof value === 'string')
        .map((text) => text.toLowerCase());
      if (texts.some((text) => terms.includes(text))) whole.push({ kind, position });
      else if (texts.some((text) => terms.some((term) => text.includes(term))))
        partial.push({ kind, position });
    });
  }
  return [...whole, ...partial];
}

/** A box that marks the matching names as the user types, and goes to each in turn on Enter. */
export function searchBox(axes: () => PerAxis<Axis>, stage: Stage): HTMLElement {
  let matches: Match[] = [];
  let current = -1;
  const status = h('span.outcome', { role: 'status' });
  const input = h('input', {
    type: 'search',
    placeholder: 'Find a name',
    ariaLabel: 'Find a name',
    spellcheck: false,
  });

  input.oninput = () => {
    matches = findMatches(axes(), input.value);
    current = -1;
    const positions = (kind: AxisKind) =>
      matches.filter((match) => match.kind === kind).map((match) => match.position);
    stage.mark(perAxis((kind) => positions(kind).sort((a, b) => a - b)));
    const outcome =
      matches.length > 0 ? `${withCommas(matches.length)} found. Enter goes there.` : 'Nothing found.';
    status.textContent = input.value.trim() && outcome;
  };
  input.onkeydown = ({ key, shiftKey }) => {
    if (key !== 'Enter' || matches.length === 0) return;
    current = (shiftKey ? Math.max(0, current) + matches.length - 1 : current + 1) % matches.length;
    const { kind, position } = matches[current];
    const axis = axes()[kind];
    stage.move((viewport) => viewport.reveal(kind, position));
    status.textContent = `${current + 1} of ${withCommas(matches.length)}: ${axis.names[position]}, ${clusterAt(axis, position)}`;
  };
  return h('div.search', { role: 'search' }, input, status);
}
