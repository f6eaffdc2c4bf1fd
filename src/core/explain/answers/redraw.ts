// How sure the labels of a true checkerboard are: the share of Gibbs draws from its block model in which each stays.
// Clusters that were fitted to noise look well apart, but melt when both axes are drawn again.
import { least } from 'd3-array';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, SINGULAR } from '../../base/axes';
import { transpose } from '../../math/dense';
import { groupSizes, type Partition } from '../../math/partition';
import { indices, seededRandom } from '../../math/random';
import { clamp, mean } from '../../math/robust';
import { isOfAmounts } from '../../normalize/apply';
import { Density, hasDensity } from '../../select/density';
import { BlockModel, type Chain } from './block-model';
import type { Board, Lines } from './board';
import { bothTallies, pooled, scatterOf, type Tallies, talliesOf } from './tallies';

/**
 * The most that items may vary about their blocks, as a multiple of what noise would give: under the fit's labels, which
 * may follow the noise, and under those that are drawn.
 */
const MOST_DISPERSION = { fitted: 3, drawn: 1.25 };
/** A large matrix needs few sweeps, since no item has much sway over its blocks. */
const SWEEPS = { work: 2e7, least: 4, most: 300, mostWork: 1e8 };
/** The share of the sweeps in which the draws forget where they began. */
const FORGETTING = 1 / 3;
/** Clusters that start empty. Where one of the fit's hides two, they fill, and its members are less sure. */
const SPARE = 2;
/** The members that a cluster of the fit, and a spare one, are granted beforehand. */
const GRANTED = { fitted: 4, spare: 0.8 };

/** Clusters beyond the number that the data supports are spare already. */
function spareCount({ result, sides }: Board, axis: AxisName): number {
  const structure = result[`${SINGULAR[axis]}Structure`];
  const supported =
    structure?.criterion === 'bic' || structure?.criterion === 'mixture'
      ? least(structure.counts, ({ value }) => value)?.count
      : undefined;
  return sides[axis].count > (structure?.kind === 'none' ? 1 : (supported ?? Number.POSITIVE_INFINITY))
    ? 0
    : SPARE;
}

/** `tallies` are the items' sums over the other axis's clusters. */
function dispersionOf(tallies: Tallies, partition: Partition): number {
  const [within, withinFreedom] = scatterOf(tallies);
  const [all, freedom] = scatterOf(pooled(tallies, partition));
  return (all - within) / (freedom - withinFreedom) / (within / withinFreedom);
}

/** Of the worse axis. NaN where there is no noise to measure it by. */
const worseDispersion = (tallies: Axes<Tallies>, partitions: Axes<Partition>): number =>
  Math.max(...AXES.map((axis) => dispersionOf(tallies[axis], partitions[axis])));

/** Each cell as its block plus a step of Fisher's scoring. The labels were chosen with that much knowledge of the noise. */
function scoredCells(board: Board): Lines {
  const { cells, blocks, labels } = board.sides.rows;
  const across = board.sides.columns.labels;
  const blockAt = (row: number, column: number) => blocks.data[labels[row] * blocks.columns + across[column]];
  const residuals = Float64Array.from(
    board.sample.places,
    (at, slot) => board.sample.cells[slot] - blockAt(Math.floor(at / cells.columns), at % cells.columns),
  );
  const density = new Density(residuals, board.noise / 2);
  const data = new Float32Array(cells.data.length);
  for (let row = 0, at = 0; row < cells.rows; row++) {
    for (let column = 0; column < cells.columns; column++, at++) {
      const block = blockAt(row, column);
      const pull = density.pulls[density.stepOf(cells.data[at] - block)];
      data[at] = Number.isNaN(cells.data[at]) ? Number.NaN : block + pull / density.information;
    }
  }
  return { ...cells, data };
}

/** For each of the fit's clusters, the drawn one that stands for it, or −1. The largest overlaps are paired first. */
function pairUp({ labels, count }: Partition, { labels: drawn, masses }: Chain): Int32Array {
  const overlaps = new Int32Array(count * masses.length);
  for (let item = 0; item < labels.length; item++) overlaps[labels[item] * masses.length + drawn[item]]++;
  const pairs = new Int32Array(count).fill(-1);
  const found = indices(overlaps.length).filter((pair) => overlaps[pair] > 0);
  for (const pair of found.sort((a, b) => overlaps[b] - overlaps[a] || a - b)) {
    const [label, partner] = [Math.floor(pair / masses.length), pair % masses.length];
    if (pairs[label] < 0 && !pairs.includes(partner)) pairs[label] = partner;
  }
  return pairs;
}

/** Undefined unless blocks and even noise are all that the matrix holds. */
export function byRedrawing(board: Board, seed: number): Axes<Float64Array> | undefined {
  const { sides, matrix } = board;
  const { normalization } = board.result;
  const widened = perAxis((axis) => ({
    labels: sides[axis].labels.slice(),
    count: sides[axis].count + spareCount(board, axis),
  }));
  const work = (matrix.rows + matrix.columns) * widened.rows.count * widened.columns.count;
  // Amounts have noise that differs from feature to feature, which the spare clusters would take for structure.
  if (board.hasTies || (normalization && isOfAmounts(normalization)) || work > SWEEPS.mostWork)
    return undefined;
  const dispersion = worseDispersion(
    perAxis((axis) => board.tallies(axis)),
    sides,
  );
  if (!(dispersion <= MOST_DISPERSION.fitted)) return undefined;
  const scored = hasDensity(board.sample.given.slice()) ? scoredCells(board) : board.cleaned('rows');
  const chains = perAxis((axis): Chain => {
    const lines = axis === 'rows' ? scored : transpose(scored);
    return {
      lines,
      labels: widened[axis].labels,
      tallies: talliesOf(lines, widened[otherAxis(axis)]),
      masses: Float64Array.from(groupSizes(widened[axis]), (size) =>
        size > 0 ? size + GRANTED.fitted : GRANTED.spare,
      ),
      strides: axis === 'rows' ? [widened.columns.count, 1] : [1, widened.columns.count],
    };
  });
  const blocks = pooled(chains.rows.tallies, widened.rows);
  const [squares, freedom] = scatterOf(blocks);
  const variance = squares / freedom;
  if (!(variance > 0)) return undefined;
  const means = blocks.sums.map((sum, block) => sum / blocks.counts[block]).filter(Number.isFinite);
  const center = mean(means);
  const spread = mean(means.map((each) => (each - center) ** 2));
  const prior = { mean: center, cells: variance / (spread + variance / freedom) };
  const model = new BlockModel(chains, blocks, variance, prior, seededRandom(seed, 'confidence'));

  const sweeps = Math.round(clamp(SWEEPS.work / work, SWEEPS.least, SWEEPS.most));
  const first = Math.round(FORGETTING * sweeps);
  const shares = perAxis((axis) => new Float64Array(matrix[axis]));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const axis of AXES) {
      const pairs = pairUp(sides[axis], chains[axis]);
      sides[axis].labels.forEach((label, item) => {
        const chance = model.redraw(axis, item, pairs[label]);
        if (sweep >= first) shares[axis][item] += chance / (sweeps - first);
      });
    }
  }
  return dispersion <= MOST_DISPERSION.drawn ||
    worseDispersion(bothTallies(board.cleaned('rows'), widened), widened) <= MOST_DISPERSION.drawn
    ? shares
    : undefined;
}
