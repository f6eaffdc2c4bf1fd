import { some, withCommas } from '../../io/phrases';
import { type Axis, type AxisKind, axisKinds, type PerAxis, perAxis } from '../figure/axis';
import { splitList } from '../format';
import { h, keepPastedLines } from './dom';
import type { Stage } from './stage';
import { clusterAt } from './tooltip';

interface Match {
  kind: AxisKind;
  position: number;
}

/** Up to this many terms may also match within a name. A longer list is of whole names. */
const mostPartial = 5;

/** The items whose name or text annotation holds any term of a list, whole matches first, and the terms that none does. */
function findMatches(axes: PerAxis<Axis>, query: string): { matches: Match[]; absent: string[] } {
  const places = new Map<string, Match[]>();
  for (const kind of query.trim() ? axisKinds : []) {
    const { names, order, annotations } = axes[kind];
    names.forEach((name, position) => {
      const match = { kind, position };
      for (const text of [name, ...annotations.map(({ values }) => values[order[position]])]) {
        const key = typeof text === 'string' && text.toLowerCase();
        if (key && !places.get(key)?.push(match)) places.set(key, [match]);
      }
    });
  }
  const texts = [...places.keys()];
  const isHeld = (term: string) => texts.some((text) => text.includes(term.toLowerCase()));
  // A box turns pasted lines into spaces, so words that are no name together are each one.
  const terms = splitList(query).flatMap((term) =>
    /\s/.test(term) && !isHeld(term) ? term.split(/\s+/) : term,
  );
  const whole = terms.map((term) => places.get(term.toLowerCase()) ?? []);
  const partial = terms.map((term, at) =>
    terms.length > mostPartial || (terms.length > 1 && whole[at].length > 0)
      ? []
      : texts.filter((text) => text.includes(term.toLowerCase())).flatMap((text) => places.get(text) ?? []),
  );
  return {
    matches: [...new Set([...whole, ...partial].flat())],
    absent: terms.filter((_, at) => whole[at].length + partial[at].length === 0),
  };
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

  keepPastedLines(input);
  input.oninput = () => {
    const { absent, ...found } = findMatches(axes(), input.value);
    matches = found.matches;
    current = -1;
    const positions = (kind: AxisKind) =>
      matches.filter((match) => match.kind === kind).map((match) => match.position);
    stage.mark(perAxis((kind) => positions(kind).sort((a, b) => a - b)));
    const outcome =
      matches.length > 0 ? `${withCommas(matches.length)} found. Enter goes there.` : 'Nothing found.';
    const isList = absent.length > (matches.length > 0 ? 0 : 1);
    status.textContent = input.value.trim() && outcome + (isList ? ` Not found: ${some(absent, 200)}.` : '');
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
