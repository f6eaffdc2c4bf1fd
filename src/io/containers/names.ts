// Which of a container's lists names an axis, where it declares no names, or only numbers its items.
import { greatest, mean } from 'd3-array';
import type { ReadAccount } from '../account';
import type { Annotation } from '../dataset';
import type { Stored } from '../sparse';

/** Texts with more letters or words than this describe their items, and do not name them. */
const MOST = { letters: 40, words: 4 };
/** What lists of names are called, the likeliest last. */
const TITLES = [/(name|title|label)s?$/i, /(accession|barcode|symbol|(\b|_)id)s?$/i];

/** They count from about 0, and may have lost some to a filter. */
const areRowNumbers = (texts: string[]): boolean =>
  texts.every((text) => /^(0|[1-9]\d*)$/.test(text) && Number(text) <= 10 * texts.length);

/** The share of the items that the texts tell apart. It is 0 up to a half, and halved for row numbers and prose. */
function worthAsNames(values: readonly unknown[]): number {
  const texts = values.filter((value): value is string => typeof value === 'string' && value !== '');
  const share = new Set(texts).size / values.length;
  if (!(share > 0.5)) return 0;
  const isProse =
    Number(mean(texts, ({ length }) => length)) > MOST.letters ||
    Number(mean(texts, (text) => text.split(' ').length)) > MOST.words;
  return isProse || areRowNumbers(texts) ? share / 2 : share;
}

export const areGoodNames = (values: readonly unknown[]): boolean => worthAsNames(values) > 0.5;

function bestOf(annotations: Annotation[]): Annotation | undefined {
  const ranked = annotations.map((annotation) => ({
    annotation,
    worth: worthAsNames(annotation.values),
    title: TITLES.findLastIndex((title) => title.test(annotation.name)),
  }));
  return greatest(
    ranked.filter(({ worth }) => worth > 0),
    (a, b) => a.worth - b.worth || a.title - b.title,
  )?.annotation;
}

export function withBestNames(stored: Stored, account: ReadAccount): Stored {
  for (const axis of ['row', 'column'] as const) {
    const [numbers, annotations] = [stored[`${axis}Names`], stored[`${axis}Annotations`]];
    const best = areRowNumbers(numbers) ? bestOf(annotations) : undefined;
    if (!best || (numbers.length > 0 && !areGoodNames(best.values))) continue;
    stored[`${axis}Names`] = best.values.map((name) => String(name ?? ''));
    account[`${axis}NamesFrom`] = JSON.stringify(best.name);
    stored[`${axis}Annotations`] = annotations.filter((annotation) => annotation !== best);
    if (numbers.length > 0) stored[`${axis}Annotations`].push({ name: 'index', values: numbers.map(Number) });
  }
  return stored;
}
