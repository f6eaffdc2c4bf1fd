// One sketch from those of the bands of a matrix's long axis.
import { type Axes, type AxisName, otherAxis } from '../base/axes';
import { toPartition } from '../math/partition';
import type { Reals } from '../math/robust';
import { SKETCH_WIDTH, type Sketch } from './backend';
import { joinPeaks } from './peaks';
import { tallyMaker } from './tally';

interface Span {
  first: number;
  length: number;
}

export type Band = Span & { sketch: Sketch };

const part = <List extends Reals | Int32Array>(list: List, { first, length }: Span, width = 1): List =>
  list.subarray(first * width, (first + length) * width) as List;

function addTo(sums: Float32Array | Float64Array, terms: ArrayLike<number>, offset = 0): void {
  for (let at = 0; at < terms.length; at++) sums[offset + at] += terms[at];
}

export function joinBands(bands: Band[], shape: Axes<number>, long: AxisName): Sketch {
  const newTally = tallyMaker();
  const each = async (work: (band: Band) => Promise<unknown>) => {
    for (const band of bands) await work(band);
  };
  /** Two lists of sums over the bands. Along the long axis each band has its own part of them. */
  const added = async (length: number, work: (band: Band) => Promise<Float64Array[]>, isLong = false) => {
    const sums: [Float64Array, Float64Array] = [new Float64Array(length), new Float64Array(length)];
    await each(async (band) => {
      for (const [at, terms] of (await work(band)).entries()) addTo(sums[at], terms, isLong ? band.first : 0);
    });
    return sums;
  };
  const shortProduct = async (work: (band: Band) => Promise<Float32Array>) => {
    const product = new Float32Array(shape[otherAxis(long)] * SKETCH_WIDTH);
    await each(async (band) => addTo(product, await work(band)));
    return product;
  };
  const within = <List extends Reals>(lists: Axes<List>, band: Span): Axes<List> => ({
    ...lists,
    [long]: part(lists[long], band),
  });
  return {
    map: ({ depths, levels, ...formula }, units, replaces) =>
      each((band) =>
        band.sketch.map(
          { ...formula, depths: depths && within(depths, band), levels: levels && within(levels, band) },
          units,
          replaces,
        ),
      ),
    sumMargin(margin) {
      const isLong = margin.axis === long;
      return added(
        shape[margin.axis],
        (band) => {
          const [shares, weights] = [margin.shares, margin.weights].map((list) =>
            isLong ? list : part(list, band),
          );
          return band.sketch.sumMargin({ ...margin, numbers: within(margin.numbers, band), shares, weights });
        },
        isLong,
      );
    },
    bin: ({ partitions, ...binning }) =>
      added(binning.middles.length * binning.size, (band) => {
        const own = { ...partitions[long], labels: part(partitions[long].labels, band) };
        return band.sketch.bin({ ...binning, partitions: { ...partitions, [long]: own } });
      }),
    fillProduct: (factors, rank, adds) =>
      each((band) => {
        const { data, width } = factors[long];
        return band.sketch.fillProduct(
          { ...factors, [long]: { data: part(data, band, width), width } },
          rank,
          adds,
        );
      }),
    fillBlocks: (values, partitions) =>
      each((band) => {
        // A band takes only the blocks that it meets, since all of them may not fit.
        const labels = part(partitions[long].labels, band);
        const own = { ...partitions, [long]: toPartition(labels) };
        const [wholeStep, ownStep] = [partitions.columns.count, own.columns.count];
        const some = new Float32Array(own.rows.count * ownStep);
        labels.forEach((label, item) => {
          const to = own[long].labels[item];
          for (let other = 0; other < own[otherAxis(long)].count; other++) {
            if (long === 'rows') some[to * ownStep + other] = values[label * wholeStep + other];
            else some[other * ownStep + to] = values[other * wholeStep + label];
          }
        });
        return band.sketch.fillBlocks(some, own);
      }),
    pull: ({ noise, weights, ...influence }) =>
      each((band) =>
        band.sketch.pull({
          ...influence,
          noise: noise && within(noise, band),
          weights: weights && within(weights, band),
        }),
      ),
    pullByTable: (pulls, stepsPerUnit) => each(({ sketch }) => sketch.pullByTable(pulls, stepsPerUnit)),
    project: (factor, weights) =>
      added(SKETCH_WIDTH, (band) => band.sketch.project(factor, weights && part(weights, band))),
    leading: ({ data, width }) =>
      each((band) => band.sketch.leading({ data: part(data, band, width), width })),
    multiplyTwice: (factor) => shortProduct(({ sketch }) => sketch.multiplyTwice(factor)),
    async shrink(shrinkage) {
      const parts: number[] = [];
      await each(async ({ sketch }) => {
        for (const row of await sketch.shrink(shrinkage)) parts.push(...row);
      });
      return joinPeaks(parts);
    },
    multiplyBack: (factor) =>
      shortProduct((band) => band.sketch.multiplyBack(factor && part(factor, band, SKETCH_WIDTH))),
    async tally(tallying) {
      const { axis, across } = tallying;
      const tally = newTally(shape[axis], tallying);
      await each(async (band) => {
        const own = axis === long ? across : { ...across, labels: part(across.labels, band) };
        const terms = await band.sketch.tally({ ...tallying, across: own, slot: 'passing' });
        for (const [term, sums] of tally.entries())
          addTo(sums, terms[term], axis === long ? band.first * across.count : 0);
      });
      return tally;
    },
    dispose() {
      for (const { sketch } of bands) sketch.dispose();
    },
  };
}
