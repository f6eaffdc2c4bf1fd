// A picture as plain shapes. The figures are drawn once into a scene, then painted as SVG or on a canvas.

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Rectangle extends Box {
  kind: 'rectangle';
  fill: string;
}

export interface Line {
  kind: 'line';
  /** SVG path data. */
  path: string;
  stroke: string;
  width: number;
}

export interface Area {
  kind: 'area';
  /** SVG path data. */
  path: string;
  fill: string;
}

export interface Label {
  kind: 'label';
  text: string;
  x: number;
  /** The middle of the line of text. */
  y: number;
  size: number;
  fill: string;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
  /** Reads from bottom to top. */
  upright?: boolean;
}

export interface Raster extends Box {
  kind: 'raster';
  columns: number;
  /** Indices into `palette`, row by row. */
  pixels: Uint8Array;
  palette: string[];
}

export type Shape = Rectangle | Line | Area | Label | Raster;

export interface Scene {
  width: number;
  height: number;
  background: string;
  shapes: Shape[];
}

/** SVG path data through some points. */
export const polyline = (...points: (readonly [number, number])[]): string =>
  `M${points.map((point) => point.map((value) => Number(value.toFixed(2))).join(' ')).join('L')}`;

export const outline = ({ x, y, width, height }: Box): string =>
  `${polyline([x, y], [x + width, y], [x + width, y + height], [x, y + height])}Z`;
