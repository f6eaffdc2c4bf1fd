import type { Dataset } from '../io';
import { type Noise, type SimulateOptions, simulate } from '../simulate';

export const examples = {
  checkerboard: {
    title: 'Checkerboard',
    description: '100 × 100, with 4 × 4 clusters',
    options: { seed: 1 },
  },
  gaps: {
    title: 'Gaps',
    description: '300 × 80, uneven clusters, 15% missing',
    options: {
      rows: 300,
      columns: 80,
      rowClusters: [5, 3, 2, 1, 1],
      columnClusters: [3, 2, 2, 1],
      missing: 0.15,
      seed: 2,
    },
  },
  tall: {
    title: 'Tall',
    description: '20,000 × 60, to zoom into',
    options: { rows: 20_000, columns: 60, rowClusters: 5, columnClusters: 4, seed: 3 },
  },
} satisfies Record<string, { title: string; description: string; options: SimulateOptions }>;

export type ExampleName = keyof typeof examples;

export const noiseNames: Record<Noise, string> = {
  cauchy: 'Cauchy',
  t: 'Student t(1)',
  lognormal: 'log-normal',
  pareto: 'Pareto',
  sgt: 'skewed t',
  none: 'Gaussian',
};

/** A simulated matrix, annotated with its true clusters. */
export function exampleDataset(example: ExampleName, noise: Noise): Dataset {
  const { matrix, rowLabels, columnLabels } = simulate({ ...examples[example].options, noise });
  const truth = (labels: number[], firstLetter: string) => [
    { name: 'Truth', values: labels.map((label) => String.fromCharCode(firstLetter.charCodeAt(0) + label)) },
  ];
  return {
    matrix,
    rowNames: rowLabels.map((_, row) => `gene${row + 1}`),
    columnNames: columnLabels.map((_, column) => `sample${column + 1}`),
    rowAnnotations: truth(rowLabels, 'a'),
    columnAnnotations: truth(columnLabels, 'A'),
  };
}
