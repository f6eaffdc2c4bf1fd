// The clusters of a checkerboard, whose profiles differ by nothing but noise. Noise then sets the price of a cluster.
import { sum } from 'd3-array';
import { polish } from '../math/kernels';
import { groupSizes, leastTightSize, type Partition, toPartition } from '../math/partition';
import { indices } from '../math/random';
import { cutsOf, type PathSource } from './cuts';
import { type Division, MOST_CLUSTERS } from './division';
import { Mixture } from './mixture';
import { type Profiles, pickProfiles } from './profiles';

const FOLLOWED_ITEMS = 1000;
/** The share of the items that may be in clusters too small to keep. */
const MOST_STRAYS = 0.1;

/** Undefined unless the clusters vary by at most `mostDispersion` times the noise. */
export async function byBic(
  profiles: Profiles,
  source: PathSource,
  mostDispersion: number,
): Promise<Division | undefined> {
  const { filled, sizes } = profiles;
  const all = { ...filled, data: filled.data.map((mean, at) => mean * Math.sqrt(sizes[at % sizes.length])) };
  const cuts = await cutsOf(all, source, FOLLOWED_ITEMS, leastTightSize);
  const { items, points, least } = cuts;
  const sample = pickProfiles(profiles, items);
  const price = (sizes.length + 1) * Math.log(items.length);
  const fitAt = (count: number) => {
    const start = new Mixture(sample, polish({ points, least: 1 }, cuts.at(count)));
    const mixture = new Mixture(sample, toPartition(start.classify(sample)));
    return { count, mixture, value: mixture.deviance(sample) + count * price };
  };

  const fits = [fitAt(1)];
  let [best] = fits;
  while (fits.length < Math.min(MOST_CLUSTERS, Math.ceil(items.length / 2), 1.25 * best.count + 3)) {
    const next = fitAt(fits.length + 1);
    fits.push(next);
    if (next.value < best.value) best = next;
  }

  const { mixture, count } = best;
  const labels = mixture.classify(sample);
  const members = groupSizes({ labels, count });
  const kept = indices(count).filter((group) => members[group] >= least);
  const { dispersion, separation } = mixture.measure(sample, labels);
  const strays = items.length - sum(kept, (group) => members[group]);
  if (strays > MOST_STRAYS * items.length || !(dispersion <= mostDispersion)) return undefined;
  return {
    cuts,
    partition: toPartition(mixture.classify(profiles, kept)),
    criterion: 'bic',
    counts: fits.map((fit) => ({ count: fit.count, value: fit.value })),
    separation: kept.length > 1 ? separation : null,
    withCount: (wanted): Partition => toPartition(fitAt(wanted).mixture.classify(profiles)),
  };
}
