/** A number to at most `digits` significant digits, though never rounded above its units. */
export function formatNumber(value: number, digits = 3): string {
  if (Number.isNaN(value)) return 'missing';
  if (value < 0) return `−${formatNumber(-value, digits)}`;
  if (value === Infinity) return '∞';
  const rounded = Number(value.toPrecision(Math.min(digits, 15)));
  if (value !== 0 && (value < 1e-4 || value >= 1e6)) return rounded.toExponential().replace('e+', 'e');
  return String(value >= 10 ** digits ? Math.round(value) : rounded);
}

/** The significant digits at which `value` shows differences as small as `resolution`. */
export const digitsFor = (value: number, resolution: number): number =>
  Math.max(1, Math.ceil(Math.log10(Math.abs(value) / resolution)) + 1);

/** Clusters are numbered from 1 wherever people read them. */
export const clusterNumber = (label: number): string => String(label + 1);

// XML cannot hold control characters or half a surrogate pair, even escaped.
const unprintable = /[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

/** Text that stays text in HTML and SVG. */
export const escapeMarkup = (text: string): string =>
  text.replace(unprintable, ' ').replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** `Tumour=red,dose=white,navy` as keys with their colours. Undefined for other text. */
export function parseColorPairs(text: string): Record<string, string> | undefined {
  const pairs = text.split(/,(?=[^,=]*=)/).map((pair) => /^(.+)=(.+)$/.exec(pair));
  return pairs.every((pair) => pair !== null)
    ? Object.fromEntries(pairs.map(([, key, color]) => [key.trim(), color.trim()]))
    : undefined;
}

/** Names with commas, semicolons, tabs or line ends between. */
export const splitList = (text: string): string[] =>
  text
    .split(/[,;\t\r\n]/)
    .map((name) => name.trim())
    .filter(Boolean);
