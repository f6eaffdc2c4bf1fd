import type { Analysis } from '../io/dataset';
import { hasProfiles } from './figure/profiles';

/** The files that are drawn, or that hold a drawing's numbers. */
export const figureNames = [
  'heatmap.png',
  'heatmap.svg',
  'heatmap.pdf',
  'profiles.svg',
  'profiles.pdf',
  'profiles.csv',
  'layers.png',
  'layers.svg',
  'layers.pdf',
  'report.html',
] as const;

export type FigureName = (typeof figureNames)[number];

/** Those that an analysis has. */
export const figuresOf = ({ result, layering }: Analysis): FigureName[] =>
  figureNames.filter(
    (name) =>
      (hasProfiles(result) || !name.startsWith('profiles')) &&
      (layering?.layers.length || !name.startsWith('layers')),
  );
