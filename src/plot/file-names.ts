import type { Clustering } from './figure/figure';
import { hasProfiles } from './figure/profiles';

/** The files that are drawn, or that hold a drawing's numbers. */
export const figureNames = [
  'heatmap.png',
  'heatmap.svg',
  'heatmap.pdf',
  'profiles.svg',
  'profiles.pdf',
  'profiles.csv',
  'report.html',
] as const;

export type FigureName = (typeof figureNames)[number];

/** Those that a result has. */
export const figuresOf = (result: Clustering): FigureName[] =>
  figureNames.filter((name) => hasProfiles(result) || !name.startsWith('profiles'));
