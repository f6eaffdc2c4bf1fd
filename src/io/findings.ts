// The answers that tables, figures and summaries share.
import {
  type Answers,
  answersAbout,
  type BiclusterResult,
  type Confidence,
  lazilyNormalized,
  type Markers,
  type Matrix,
  type Outliers,
} from '../core/shared';
import { type Flat, flatClusters } from './flat';
import { isOfRatings } from './ratings';
import { itemEntries } from './tables/entries';

export interface Findings {
  readonly confidence: Confidence;
  readonly markers: Markers;
  readonly outliers: Outliers;
  readonly flat: Flat;
  /** For ratings: each item's number of observed entries. */
  readonly entries?: Record<'rows' | 'columns', number[]> | undefined;
}

/** From here a label counts as sure. */
export const SURE = 0.9;

type Clustering = Omit<BiclusterResult, 'fitted'>;

const known = new WeakMap<Clustering, { matrix: Matrix; findings: Findings }>();

/** Each part is worked out when it is first read, and kept as long as the result is. */
export function findingsOf({
  dataset: { matrix },
  result,
}: {
  dataset: { matrix: Matrix };
  result: Clustering;
}): Findings {
  const earlier = known.get(result);
  if (earlier?.matrix === matrix) return earlier.findings;
  // It is twice the size of the matrix, so it is not held on to.
  let working: WeakRef<Answers> | undefined;
  const answers = () => {
    const made = working?.deref() ?? answersAbout(result, matrix);
    working = new WeakRef(made);
    return made;
  };
  const parts: { -readonly [Part in keyof Findings]?: Findings[Part] } = {};
  const findings = {
    get confidence() {
      parts.confidence ??= answers().confidence();
      return parts.confidence;
    },
    get markers() {
      parts.markers ??= answers().markers();
      return parts.markers;
    },
    get outliers() {
      parts.outliers ??= answers().outliers();
      return parts.outliers;
    },
    get flat() {
      parts.flat ??= flatClusters(result, () => lazilyNormalized(matrix, result.normalization));
      return parts.flat;
    },
    get entries() {
      if (isOfRatings(result)) parts.entries ??= itemEntries(matrix);
      return parts.entries;
    },
  };
  known.set(result, { matrix, findings });
  return findings;
}

/** Takes findings that were worked out elsewhere, as in another worker. */
export function adoptFindings(
  { dataset, result }: Parameters<typeof findingsOf>[0],
  findings: Findings,
): void {
  known.set(result, { matrix: dataset.matrix, findings });
}

export interface ClusterSummary {
  size: number;
  /** Its members' mean confidence. */
  confidence: number;
  /** The number of its members whose label is sure. */
  sure: number;
}

export function summariseClusters(labels: number[], confidence: number[]): ClusterSummary[] {
  const clusters: ClusterSummary[] = [];
  labels.forEach((label, item) => {
    while (clusters.length <= label) clusters.push({ size: 0, confidence: 0, sure: 0 });
    const cluster = clusters[label];
    cluster.confidence += (confidence[item] - cluster.confidence) / ++cluster.size;
    cluster.sure += +(confidence[item] >= SURE);
  });
  return clusters;
}

/** The criterion at each count that was tried. A result without the rule's own has the BIC of its path's cuts. */
export function countEvidence(
  result: Omit<Clustering, 'blocks'>,
  axis: 'row' | 'column',
): { criterion: string; counts: { count: number; value: number }[] } {
  const structure = result[`${axis}Structure`];
  if (structure) return structure;
  const scores = new Map(result.path.map((point) => [point[`${axis}Clusters`], point[`${axis}Score`]]));
  const counts = [...scores].flatMap(([count, value]) => (value === null ? [] : { count, value }));
  return { criterion: 'bic', counts: counts.sort((a, b) => a.count - b.count) };
}
