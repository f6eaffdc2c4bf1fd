import { describeAlternatives, describeAxis, describeSupport } from '../../io/describe-structure';
import { type AxisKind, axisKinds, type PerAxis } from '../figure/axis';
import type { Clustering } from '../figure/figure';
import { button, h } from './dom';

/** What the rule saw on each axis, and its other good counts: as buttons where the trees can be cut. */
export function structurePanel(
  result: Clustering,
  cutInto?: (kind: AxisKind, count: number) => void,
): { element: HTMLElement; show(counts: PerAxis<number>): void } {
  const axes = axisKinds.map((kind) => {
    const offers = (cutInto ? (result[`${kind}Structure`]?.alternatives ?? []) : []).map((other) => ({
      count: other.count,
      control: button(String(other.count), () => cutInto?.(kind, other.count), {
        ariaLabel: `Cut the ${kind}s into ${other.count}`,
        title: describeSupport(other),
      }),
    }));
    const sentences = [...describeAxis(result, kind), ...(cutInto ? [] : describeAlternatives(result, kind))];
    const note = h('p.hint', {}, sentences.join(' '));
    // The note comes last, so that a button stays under the pointer when it hides the note.
    const elements = [
      offers.length > 0 &&
        h(
          'div.buttons.offers',
          {},
          h('span.hint', {}, `Other good ${kind} counts`),
          ...offers.map(({ control }) => control),
        ),
      sentences.length > 0 && note,
    ];
    return { kind, note, offers, elements };
  });
  return {
    element: h('div.sentences', {}, ...axes.flatMap(({ elements }) => elements)),
    show(counts) {
      for (const { kind, note, offers } of axes) {
        note.hidden = counts[kind] !== result.blocks[`${kind}s`];
        for (const { count, control } of offers) control.ariaPressed = String(count === counts[kind]);
      }
    },
  };
}
