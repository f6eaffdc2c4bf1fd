import type { BiclusterOptions, BiclusterResult, LayersResult, Matrix } from '../core/shared';

/** One fact about each row or each column, such as a diagnosis. `null` is unknown. */
export interface Annotation {
  name: string;
  values: (string | number | null)[];
}

/** A matrix with what its file says about the rows and columns. */
export interface Dataset {
  matrix: Matrix;
  rowNames: string[];
  columnNames: string[];
  rowAnnotations: Annotation[];
  columnAnnotations: Annotation[];
}

/** The options that decide a fit's result and can be written down. */
export type FitSettings = Omit<BiclusterOptions, 'device' | 'signal' | 'onProgress'>;

/** What `findLayers` found in a fit's matrix. */
export type Layering = Pick<LayersResult, 'layers' | 'samples' | 'warnings'>;

/** A fit with the data that it was made from: all that a plot needs. */
export interface Analysis {
  dataset: Dataset;
  result: BiclusterResult;
  /** Absent unless layers were looked for. */
  layering?: Layering | undefined;
}

/** An analysis without its matrices. */
export interface Outline extends Pick<Analysis, 'layering'> {
  dataset: Omit<Dataset, 'matrix'>;
  result: Omit<BiclusterResult, 'fitted' | 'blocks'>;
}
