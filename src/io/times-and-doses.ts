// The times and doses that some names state, as numbers that can be put in order.
import { areCounting, areYears } from './table/sequences';

export interface Quantities {
  noun: 'times' | 'doses';
  values: number[];
}

/** Gives a number for each text, or nothing unless every text is of its form. */
type Reader = (texts: string[]) => number[] | undefined;

const NUMBER = String.raw`\d+(?:[.,p]\d+)?`;
const toNumber = (text: string): number => Number(text.replace(/[,p]/, '.'));

/** In hours. */
const TIMES: [string, number][] = [
  ['s|secs?|seconds?', 1 / 3600],
  ['m|mins?|minutes?', 1 / 60],
  ['h|hrs?|hours?|hp[aift]|zt', 1],
  ['d|days?|dp[aift]', 24],
  ['w|wks?|weeks?', 168],
  ['mo|months?', 730],
  ['y|yrs?|years?', 8766],
];
const PREFIXES: Record<string, number> = { p: 1e-12, n: 1e-9, u: 1e-6, µ: 1e-6, μ: 1e-6, m: 1e-3, '': 1 };
const DOSES = Object.entries(PREFIXES).map(([prefix, size]): [string, number] => [
  prefix ? `${prefix}[mg]` : 'gy|ppm',
  size,
]);
/** An untreated sample comes before every time and dose. */
const CONTROL = /(^|[^a-z])(0|ctrl?|control|mock|untreated|untr|vehicle|veh|dmso|baseline|pre)([^a-z.,]|$)/i;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

function readingEach(read: (text: string) => number | undefined): Reader {
  return (texts) => {
    const values: number[] = [];
    for (const text of texts) {
      const value = read(text);
      if (value === undefined || Number.isNaN(value)) return undefined;
      values.push(value);
    }
    return values;
  };
}

/** Such as "0.5 h", "WT_30min_2" and "day 7". A letter before a number is more often a donor or a well. */
function withUnits(units: [string, number][]): Reader {
  const forms = units.flatMap(([names, size]) =>
    [
      `(?<![\\d.,])(?<![a-z]{2}|[a-su-wyz])(${NUMBER})[ _.-]?(?:${names})(?![a-z\\d])`,
      `(?<![a-z\\d])(?=[a-z]{2})(?:${names})[ _.]?(${NUMBER})(?![a-z\\d])`,
    ].map((form) => ({ pattern: new RegExp(form, 'i'), size })),
  );
  const stated = (text: string) => {
    const found = forms.find(({ pattern }) => pattern.test(text));
    return found && found.size * toNumber(text.match(found.pattern)?.[1] ?? '');
  };
  // "3M" beside "3m" is a male, and a capital letter alone is as often a well's row.
  const isUnit = (text: string) => !/\d[MDSWY](?![a-zA-Z])/.test(text);
  return readingEach(
    (text) => (isUnit(text) ? stated(text) : undefined) ?? (CONTROL.test(text) ? -1 : undefined),
  );
}

/** Such as t0, D14 and E9.5. Tumours and donors are numbered too, but in whole numbers from 1. */
const afterLetter: Reader = (texts) => {
  const pattern = new RegExp(`(?<![a-z\\d])(?:t|tp|time|dose|d|w|e)[ _.]?(${NUMBER})(?![a-z\\d])`, 'i');
  const values = readingEach((text) => toNumber(text.match(pattern)?.[1] ?? 'x'))(texts);
  const isNamed = texts.every((text) => /time|dose|tp/i.test(text));
  return isNamed || values?.some((value) => value === 0 || !Number.isInteger(value)) ? values : undefined;
};

/** Numbers from 0 that are no index: bare, or after one word and at even steps. */
const fromZero: Reader = (texts) => {
  const [, word = ''] = texts[0].match(/^(\D*)/) ?? [];
  const values = readingEach((text) =>
    text.startsWith(word) ? Number(text.slice(word.length) || 'x') : undefined,
  )(texts);
  const rising = [...new Set(values)].sort((a, b) => a - b);
  if (rising[0] !== 0 || areCounting(rising)) return undefined;
  const isEven = rising.every((value, at) => value === at * rising[1]);
  const isIndex = rising.every(Number.isInteger) && (rising[1] === 1 || rising.length > 50);
  return isEven || (/^X?$/.test(word) && !isIndex) ? values : undefined;
};

/** A date's parts in this order, and perhaps a time of day. R puts an X before a name that starts with a digit. */
function dates(form: RegExp, order: ('year' | 'month' | 'day')[]): Reader {
  return readingEach((text) => {
    const found = text.replace(/^X/, '').match(form);
    if (!found) return undefined;
    const part = (name: (typeof order)[number]) => found[1 + order.indexOf(name)];
    const [year, month, day] = (['year', 'month', 'day'] as const).map((name) =>
      order.includes(name) && part(name)
        ? Number(part(name)) || 1 + MONTHS.indexOf(part(name).toLowerCase())
        : 1,
    );
    const [, hour = 0, minute = 0] = text.match(/[ T](\d\d?):(\d\d)/)?.map(Number) ?? [];
    const isValid = month >= 1 && month <= 12 && day >= 1 && day <= 31 && (year < 100 || areYears([year]));
    return isValid ? (((year * 12 + month) * 31 + day) * 24 + hour) * 60 + minute : undefined;
  });
}

const SLASHED = /^(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)(?:[ T].*)?$/;
const MONTH_NAME = `(${MONTHS.join('|')})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?`;
const changesOfWay = (values: number[]): number =>
  values.filter((value, at) => (value - values[at - 1]) * (values[at + 1] - value) < 0).length;

/** Where the day and the month could be either, the file is likeliest to be in order. */
const slashedDates: Reader = (texts) =>
  [dates(SLASHED, ['day', 'month', 'year'])(texts), dates(SLASHED, ['month', 'day', 'year'])(texts)]
    .filter((values) => values !== undefined)
    .sort((a, b) => changesOfWay(a) - changesOfWay(b))[0];

const READERS: [Quantities['noun'], Reader][] = [
  ['doses', withUnits(DOSES)],
  ['times', withUnits(TIMES)],
  [
    'times',
    dates(/^(\d{4})(?:[ /.-]?[QM]?(\d\d?)(?:[/.-]?(\d\d?))?)?(?:[ T].*)?$/, ['year', 'month', 'day']),
  ],
  ['times', slashedDates],
  ['times', dates(new RegExp(`^${MONTH_NAME}(?:[ .-]*(\\d{4}|\\d\\d))?$`, 'i'), ['month', 'year'])],
  ['times', afterLetter],
  ['times', fromZero],
];

/** Fewer have no order to lose. */
const LEAST_STEPS = 3;

export function quantitiesOf(texts: string[]): Quantities | undefined {
  for (const [noun, read] of READERS) {
    const values = read(texts);
    if (values && new Set(values).size >= LEAST_STEPS) return { noun, values };
  }
  return undefined;
}
