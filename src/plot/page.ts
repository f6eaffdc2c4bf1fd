// A figure's size on paper. A scene is laid out in units in which a name is `nameSize` high, and then zoomed.
import { leastPitch, nameSize } from './draw/names';

const PIXELS_PER = { px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72 };

/** CSS pixels, or a length such as `'85mm'`, `'8.5cm'` or `'3.3in'`. */
export type Length = number | string;

/** What journals ask for. */
const PRINT = { points: 7, leastPoints: 5.5, dpi: 300 };
/** Smaller type that a crowded page may fall back on. Its smallest figures still have 5 points. */
const CROWDED_POINTS = [6.5, 6];
const SCREEN_DPI = 192;

/** In CSS pixels. NaN for what is no length. */
export function toPixels(length: unknown): number {
  if (typeof length === 'number') return length;
  const [, amount, unit] =
    /^(\d*\.?\d+) ?(px|in|cm|mm|pt)$/.exec(typeof length === 'string' ? length : '') ?? [];
  return Number(amount) * PIXELS_PER[unit as keyof typeof PIXELS_PER];
}

export interface PageOptions {
  width?: Length | undefined;
  height?: Length | undefined;
  fontSize?: number | undefined;
  dpi?: number | undefined;
}

export interface Page {
  /** CSS pixels to each unit of the scene. */
  zoom: number;
  dpi: number;
  /** The unit that the size is stated in. */
  unit: 'px' | 'mm';
  namePitch: number;
}

/** The pages to try, the one with the largest type first. */
export function pagesOf(options: PageOptions): Page[] {
  const page = pageOf(options);
  const smaller = page.unit === 'mm' && !options.fontSize ? CROWDED_POINTS : [];
  return [page, ...smaller.map((fontSize) => pageOf({ ...options, fontSize }))];
}

function pageOf({ width, height, fontSize, dpi }: PageOptions): Page {
  const isPrint = [width, height].some((length) => typeof length === 'string' && !length.endsWith('px'));
  const points = fontSize ?? (isPrint ? PRINT.points : nameSize / PIXELS_PER.pt);
  // A name is a little smaller than its pitch.
  const legible = 1.1 * nameSize * Math.min(1, PRINT.leastPoints / points);
  return {
    zoom: (points * PIXELS_PER.pt) / nameSize,
    dpi: dpi ?? (isPrint ? PRINT.dpi : SCREEN_DPI),
    unit: isPrint ? 'mm' : 'px',
    namePitch: isPrint ? legible : leastPitch,
  };
}

/** A length of the scene in some unit. */
export const lengthIn = (unit: keyof typeof PIXELS_PER, length: number, { zoom }: Page): number =>
  (length * zoom) / PIXELS_PER[unit];

/** Pixels of a picture to each unit of the scene. */
export const densityOf = (page: Page): number => lengthIn('in', 1, page) * page.dpi;
