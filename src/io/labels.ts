// Names and annotations, whatever format they came from.
import { unguarded } from './csv';
import type { Annotation } from './dataset';
import { count, someQuoted } from './phrases';
import { isMissingWord, parseNumber } from './table/numbers';

/** An annotation of numbers if every known text is one, unless they are only `codes`. */
export function toAnnotation(name: string, texts: string[], codes = false): Annotation {
  const known = texts.map((text) => (isMissingWord(text) ? null : unguarded(text)));
  for (const mark of codes ? [] : (['.', ','] as const)) {
    const values = known.map((text) => (text === null ? null : parseNumber(text, mark)));
    if (values.every((value) => value !== undefined)) return { name: unguarded(name), values };
  }
  // Among words, "None" is an answer: no treatment, no mutation.
  return {
    name: unguarded(name),
    values: known.map((text, at) => text ?? (/^none$/i.test(texts[at]) ? texts[at] : null)),
  };
}

/** Where a file has types, nothing is guessed: "01", "1,10" and "NA" stay the texts that they are. */
export function typedAnnotation(name: string, values: readonly unknown[]): Annotation {
  const areNumbers = values.every((value) => typeof value === 'number' || (value ?? '') === '');
  return {
    name,
    values: values.map((value) => {
      if (typeof value === 'number' ? !Number.isFinite(value) : (value ?? '') === '') return null;
      return areNumbers ? (value as number) : String(value);
    }),
  };
}

/** A name as it is matched. macOS stores accents as separate characters. */
export const spelling = (name: string): string => name.normalize('NFC');

/** Numbers what has no name, from 1. */
export const fillBlankNames = (names: string[], length: number): string[] =>
  Array.from({ length }, (_, at) => unguarded(names[at] ?? '') || String(at + 1));

export function warnOfRepeats(names: string[], axis: 'row' | 'column', warnings: string[]): void {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const name of names) (seen.has(name) ? repeated : seen).add(name);
  if (repeated.size > 0)
    warnings.push(
      `${count(repeated.size, `${axis} name`)} repeated: ${someQuoted([...repeated])}. Every ${axis} is kept.`,
    );
}
