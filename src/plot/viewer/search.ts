import { some, withCommas } from '../../io/phrases';
import { type Axis, type AxisKind, axisKinds, type PerAxis, perAxis, positionsOf } from '../figure/axis';
import { NameIndex, termsOf } from '../figure/find-items';
import { splitList } from '../format';
import { h, keepPastedLines } from './dom';
import type { Stage } from './stage';
import { clusterOf } from './tooltip';

interface Match {
  kind: AxisKind;
  item: number;
}

/** Up to this many terms may also match within a name. A longer list is of whole names. */
const mostPartial = 5;

/** The items whose name or text annotation holds any term of a list, whole matches first, and the terms that none does. */
function findMatches(indexes: PerAxis<NameIndex>, query: string): { matches: Match[]; absent: string[] } {
  const onBoth = (find: (index: NameIndex) => number[]) =>
    axisKinds.flatMap((kind) => find(indexes[kind]).map((item) => ({ kind, item })));
  const holding = (term: string) => onBoth((index) => index.holding(term).map(({ item }) => item));
  const terms = termsOf(splitList(query), (term) => holding(term).length > 0);
  const whole = terms.map((term) => onBoth((index) => index.named(term)));
  const partial = terms.map((term, at) =>
    terms.length > mostPartial || (terms.length > 1 && whole[at].length > 0) ? [] : holding(term),
  );
  const distinct = new Map([...whole, ...partial].flat().map((match) => [match.kind + match.item, match]));
  return {
    matches: [...distinct.values()],
    absent: terms.filter((_, at) => whole[at].length + partial[at].length === 0),
  };
}

/** A box that marks the matching names as the user types, and goes to each in turn on Enter. */
export function searchBox(stage: Stage): { element: HTMLElement; show(axes: PerAxis<Axis>): void } {
  let axes: PerAxis<Axis>;
  let indexes: PerAxis<NameIndex> | undefined;
  let drawn: Match[] = [];
  let current = -1;
  const status = h('span.outcome', { role: 'status' });
  const input = h('input', {
    type: 'search',
    placeholder: 'Find a name',
    ariaLabel: 'Find a name',
    spellcheck: false,
  });

  function search(): void {
    indexes ??= perAxis((kind) => new NameIndex(axes[kind]));
    const { matches, absent } = findMatches(indexes, input.value);
    const positions = perAxis((kind) => positionsOf(axes[kind]));
    const positionOf = ({ kind, item }: Match) => positions[kind][item];
    const undrawn = matches
      .filter((match) => positionOf(match) < 0)
      .map(({ kind, item }) => axes[kind].names[item]);
    drawn = matches.filter((match) => positionOf(match) >= 0);
    current = -1;
    const marks = (kind: AxisKind) => drawn.filter((match) => match.kind === kind).map(positionOf);
    stage.mark(perAxis((kind) => marks(kind).sort((a, b) => a - b)));
    const sentences = [
      drawn.length > 0 && `${withCommas(drawn.length)} found. Enter goes there.`,
      undrawn.length > 0 && `Barely seen, so not drawn: ${some(undrawn, 20)}.`,
      matches.length === 0 && 'Nothing found.',
      absent.length > (matches.length > 0 ? 0 : 1) && `Not found: ${some(absent, 200)}.`,
    ];
    status.textContent = input.value.trim() && sentences.filter(Boolean).join(' ');
  }

  function describeCurrent(): void {
    const { kind, item } = drawn[current];
    status.textContent = `${current + 1} of ${withCommas(drawn.length)}: ${axes[kind].names[item]}, ${clusterOf(axes[kind], item)}`;
  }

  keepPastedLines(input);
  input.oninput = search;
  input.onkeydown = ({ key, shiftKey }) => {
    if (key !== 'Enter' || drawn.length === 0) return;
    current = (shiftKey ? Math.max(0, current) + drawn.length - 1 : current + 1) % drawn.length;
    stage.reveal({ [drawn[current].kind]: drawn[current].item });
    describeCurrent();
  };
  return {
    element: h('div.search', { role: 'search' }, input, status),
    show(next) {
      const isSame = axisKinds.every((kind) => axes?.[kind].order === next[kind].order);
      axes = next;
      const match = drawn[current];
      if (!isSame) indexes = undefined;
      if (!isSame && input.value) search();
      current = drawn.findIndex(({ kind, item }) => kind === match?.kind && item === match.item);
      if (current >= 0) describeCurrent();
    },
  };
}
