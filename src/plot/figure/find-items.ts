// Items by the names that a user types.
import type { Annotation } from '../../io/dataset';
import { spelling } from '../../io/labels';

const keyOf = (name: string): string => spelling(name).toLowerCase();

/** Finds items by their names or by any text annotation, whatever the case. */
export class NameIndex {
  private readonly places = new Map<string, { item: number; text: string }[]>();

  constructor({ names, annotations }: { names: string[]; annotations: Annotation[] }) {
    for (const list of [names, ...annotations.map(({ values }) => values)]) {
      list.forEach((text, item) => {
        if (typeof text !== 'string' || this.places.get(keyOf(text))?.push({ item, text })) return;
        this.places.set(keyOf(text), [{ item, text }]);
      });
    }
  }

  /** Case counts only if it must. */
  named(name: string): number[] {
    const all = this.places.get(keyOf(name)) ?? [];
    const exact = all.filter(({ text }) => text === name);
    return (exact.length > 0 ? exact : all).map(({ item }) => item);
  }

  holding(part: string): { item: number; text: string }[] {
    const key = keyOf(part);
    return [...this.places].flatMap(([text, places]) => (text.includes(key) ? places : []));
  }
}

/** Lists come with spaces between their names too, so words that are no name together are each one. */
export const termsOf = (list: readonly string[], isKnown: (term: string) => boolean): string[] =>
  list.flatMap((term) => (/\S\s+\S/.test(term) && !isKnown(term) ? term.trim().split(/\s+/) : term));

export function findItems(
  index: NameIndex,
  wanted: readonly string[],
): { items: number[]; absent: string[] } {
  const isKnown = (term: string) => index.named(term).length > 0;
  // A name of several words that is simply absent is reported whole.
  const terms = termsOf(wanted, (term) => isKnown(term) || !term.split(/\s+/).some(isKnown));
  return {
    items: [...new Set(terms.flatMap((term) => index.named(term)))],
    absent: terms.filter((term) => !isKnown(term)),
  };
}
