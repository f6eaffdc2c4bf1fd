// The numbers of clusters that a resample is asked for: as many as the result has among its items.
import { permute } from 'd3-array';
import { AXES, type Axes, type AxisName, perAxis, SINGULAR } from './base/axes';
import type { BiclusterResult, CutOptions } from './base/types';
import type { Settings } from './input/options';
import { groupSizes, leastSize } from './math/partition';
import { withOneCount } from './normalize/symmetric';
import { cutAtCount } from './tree/walk';

export const countOption = (axis: AxisName) => `${SINGULAR[axis]}Clusters` as const;

/** Each item's cluster, or −1 for a stray that counts as none. */
type Clusters = ArrayLike<number>;

const countAmong = (clusters: Clusters, items: number[]): number =>
  new Set(permute(clusters, items).filter((label) => label >= 0)).size || 1;

/** The clusters of the fit itself, before any cut. Undefined where a count would have a fit make its labels another way. */
function ownClusters(
  result: BiclusterResult,
  settings: Settings,
  axis: AxisName,
  isCut: boolean,
): Clusters | undefined {
  const name = SINGULAR[axis];
  const [labels, tree, structure] = [
    result[`${name}Labels`],
    result[`${name}Tree`],
    result[`${name}Structure`],
  ];
  const asked = (result.symmetric ? withOneCount(settings) : settings)[countOption(axis)];
  if (!tree) return undefined;
  if (isCut) {
    const count = asked ?? structure?.chosen;
    return count ? cutAtCount(tree, count).labels : undefined;
  }
  if (structure || (asked && asked >= result.blocks[axis])) return labels;
  if (settings.weights !== 'auto' || (settings.lambda !== 'auto' && !asked)) return undefined;
  // Without refinement, the count that λ is matched to leaves out the strays.
  const sizes = groupSizes({ labels: Int32Array.from(labels), count: result.blocks[axis] });
  return labels.map((label) => (sizes[label] < leastSize(labels.length) ? -1 : label));
}

/** Both axes' counts are held whichever is resampled, since the features are grouped by the samples' clusters. */
export class HeldCounts {
  private readonly isCut: Axes<boolean>;
  private readonly own: Axes<Clusters | undefined>;

  constructor(
    private readonly result: BiclusterResult,
    settings: Settings,
    cut: CutOptions = {},
  ) {
    const where = result.symmetric ? withOneCount(cut) : cut;
    this.isCut = perAxis(
      (axis) =>
        Boolean(result[`${SINGULAR[axis]}Tree`]) && (where[countOption(axis)] ?? where.lambda) !== undefined,
    );
    this.own = perAxis((axis) => ownClusters(result, settings, axis, this.isCut[axis]));
  }

  /** The number of the result's clusters among some items. */
  reported(axis: AxisName, items: number[]): number {
    return countAmong(this.result[`${SINGULAR[axis]}Labels`], items);
  }

  hasBarelySeen(axis: AxisName, items: number[]): boolean {
    const faint = new Set(this.result.barelySeen?.[axis]);
    return items.some((item) => faint.has(item));
  }

  /** The counts to fit these items with, and those to cut that fit into. */
  among(kept: Axes<number[]>): Record<'fit' | 'cut', Omit<CutOptions, 'lambda'>> {
    const counts: ReturnType<HeldCounts['among']> = { fit: {}, cut: {} };
    for (const axis of AXES) {
      const own = this.own[axis];
      if (own) counts.fit[countOption(axis)] = countAmong(own, kept[axis]);
      if (this.isCut[axis]) counts.cut[countOption(axis)] = this.reported(axis, kept[axis]);
    }
    return counts;
  }
}
