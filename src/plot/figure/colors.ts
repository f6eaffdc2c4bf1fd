// Colours and colour maps, as users name them.
import { rgb } from 'd3-color';
import * as schemes from 'd3-scale-chromatic';

/** The colour at a share of the way from the low end to the high. */
export type Ramp = (share: number) => string;

/** A name from `colorMapNames`, or two or more colours to run through. */
export type ColorMap = string | readonly string[];

/** Matplotlib's and ColorBrewer's names. */
const MAPS: Record<string, Ramp> = {
  viridis: schemes.interpolateViridis,
  magma: schemes.interpolateMagma,
  inferno: schemes.interpolateInferno,
  plasma: schemes.interpolatePlasma,
  cividis: schemes.interpolateCividis,
  Greys: schemes.interpolateGreys,
  Blues: schemes.interpolateBlues,
  Reds: schemes.interpolateReds,
  Greens: schemes.interpolateGreens,
  Purples: schemes.interpolatePurples,
  Oranges: schemes.interpolateOranges,
  YlGnBu: schemes.interpolateYlGnBu,
  YlOrRd: schemes.interpolateYlOrRd,
  RdBu: schemes.interpolateRdBu,
  RdYlBu: schemes.interpolateRdYlBu,
  PuOr: schemes.interpolatePuOr,
  BrBG: schemes.interpolateBrBG,
  PiYG: schemes.interpolatePiYG,
  PRGn: schemes.interpolatePRGn,
  Spectral: schemes.interpolateSpectral,
};

export const colorMapNames = Object.keys(MAPS);

/** Any colour of CSS as `#rrggbb`, so that no text of the user's reaches an attribute. Undefined for anything else. */
export function toColor(text: unknown): string | undefined {
  const color = rgb(typeof text === 'string' ? text : '');
  return color.displayable() ? color.formatHex() : undefined;
}

export function through(stops: string[]): Ramp {
  const colors = stops.map((stop) => rgb(stop));
  return (share) => {
    const place = Math.min(share * (colors.length - 1), colors.length - 1 - 1e-9);
    const [from, to] = [colors[Math.floor(place)], colors[Math.floor(place) + 1]];
    const mix = (channel: 'r' | 'g' | 'b') => from[channel] + (place % 1) * (to[channel] - from[channel]);
    return rgb(mix('r'), mix('g'), mix('b')).formatHex();
  };
}

/** `_r` after a name reverses it. Undefined for what is no colour map. */
export function toRamp(map: unknown): Ramp | undefined {
  if (Array.isArray(map)) {
    const stops = map.flatMap((stop) => toColor(stop) ?? []);
    return stops.length >= 2 && stops.length === map.length ? through(stops) : undefined;
  }
  if (typeof map !== 'string') return undefined;
  if (map.includes(',')) return toRamp(map.split(/,(?![^(]*\))/));
  const name = colorMapNames.find((each) => each.toLowerCase() === map.toLowerCase().replace(/_r$/, ''));
  if (!name) return undefined;
  return /_r$/i.test(map) ? (share) => MAPS[name](1 - share) : MAPS[name];
}
