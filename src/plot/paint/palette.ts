/** The red, green and blue of a `#rrggbb` or `rgb(r, g, b)` colour. */
export const channelsOf = (color: string): number[] =>
  color.startsWith('#')
    ? [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16))
    : color.slice(4, -1).split(',').map(Number);
