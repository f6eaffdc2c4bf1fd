// Names and annotations, whatever format they came from.
import { rollup } from 'd3-array';
import type { Annotation } from './dataset';
import { count, someQuoted } from './phrases';
import { isMissingWord, parseNumber } from './table/numbers';

const maxClasses = 30;

/** An annotation of numbers if every known text is one, unless they are only `codes`. */
export function toAnnotation(name: string, texts: string[], codes = false): Annotation {
  const known = texts.map((text) => (isMissingWord(text) ? null : text));
  for (const mark of codes ? [] : (['.', ','] as const)) {
    const values = known.map((text) => (text === null ? null : parseNumber(text, mark)));
    if (values.every((value) => value !== undefined)) return { name, values };
  }
  // Among words, "None" is an answer: no treatment, no mutation.
  return { name, values: known.map((text, at) => text ?? (/^none$/i.test(texts[at]) ? texts[at] : null)) };
}

/** Numbers what has no name, from 1. */
export const fillBlankNames = (names: string[], length: number): string[] =>
  Array.from({ length }, (_, at) => names[at] || String(at + 1));

/** Warns of repeated names. A few names used many times are classes, and come back as an annotation. */
export function reviewNames(names: string[], axis: 'row' | 'column', warnings: string[]): Annotation[] {
  if (new Set(names).size === names.length) return [];
  const uses = rollup(
    names,
    (same) => same.length,
    (name) => name,
  );
  const repeated = [...uses].filter(([, times]) => times > 1).map(([name]) => name);
  const areClasses = uses.size > 1 && uses.size <= Math.min(maxClasses, names.length / 2);
  warnings.push(
    `${count(repeated.length, `${axis} name`)} repeated: ${someQuoted(repeated)}. Every ${axis} is kept` +
      (areClasses ? ', and the names are shown as classes.' : '.'),
  );
  return areClasses ? [{ name: 'Class', values: [...names] }] : [];
}
