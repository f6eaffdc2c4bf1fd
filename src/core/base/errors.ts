/** What went wrong, for programs. The message says it for people. */
export type ErrorCode =
  | 'invalid-matrix'
  | 'invalid-option'
  | 'invalid-file'
  | 'too-large'
  | 'gpu-unavailable'
  | 'gpu-failed'
  | 'cpu-failed';

/** Not by `typeof` and `null`: webpack 5.114's minifier negates that pair wrongly. */
export const isObject = (value: unknown): value is object =>
  Object(value) === value && typeof value !== 'function';

const brand = Symbol.for('rcbc.error');

/**
 * Every error that rcbc raises on purpose. An abort rejects with the signal's own reason instead.
 *
 * @example
 * await bicluster([[1, 2], [3]]).catch((error) => error instanceof RcbcError && error.code); // 'invalid-matrix'
 */
export class RcbcError extends Error {
  // Consoles print the class's own name, which minifying would otherwise change.
  static override readonly name = 'RcbcError';
  override readonly name = 'RcbcError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, brand, { value: true });
  }

  // The Node and browser builds each hold a copy of this class, and one program can load both.
  static override [Symbol.hasInstance](value: unknown): value is RcbcError {
    return isObject(value) && brand in value;
  }
}

export const isTooLarge = (error: unknown): boolean =>
  error instanceof RcbcError && error.code === 'too-large';

/** A value as an error message quotes it. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value))
    return `[${value.slice(0, 4).map(quoteItem).join(', ')}${value.length > 4 ? ', …' : ''}]`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  return isObject(value) ? 'an object' : String(value);
}

const quoteItem = (item: unknown): string => (Array.isArray(item) ? '[…]' : quote(item));

/** To two digits, rounded up so that it is still a bound. */
export function formatBound(bound: number): string {
  const nearest = Number(bound.toPrecision(2));
  const above = nearest >= bound ? nearest : nearest + 10 ** (Math.floor(Math.log10(nearest)) - 1);
  const rounded = Number(above.toPrecision(2));
  return rounded > 0 && (rounded < 1e-3 || rounded >= 1e6)
    ? rounded.toExponential().replace('e+', 'e')
    : String(rounded);
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}
