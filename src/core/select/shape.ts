// Whether items with no gaps between them lie along one line, or around one loop.
import { deviation, max, mean, pairs } from 'd3-array';
import type { AxisStructure } from '../base/types';
import { dot, transpose } from '../math/dense';
import { eigenvectors } from '../math/eigen';
import { project } from '../math/kernels';
import { centroids, oneGroup } from '../math/partition';
import { MAIN_SHARE, THIN_RING } from './constants';
import type { Space } from './gaps';

export function shapeOf({ points, noise }: Space): AxisStructure['shape'] {
  const { rows, columns } = points;
  const center = centroids(points, oneGroup(rows)).data;
  const centred = { ...points, data: points.data.map((value, at) => value - center[at % columns]) };
  const { data } = transpose(centred);
  const products = new Float64Array(columns * columns).map((_, at) =>
    dot(data, (at % columns) * rows, data, Math.floor(at / columns) * rows, rows),
  );
  const axes = { data: eigenvectors(products, columns), rows: columns, columns };
  const turned = transpose(project(centred, axes)).data;
  const signals = Array.from(center, (_, k) =>
    Math.max(0, dot(turned, k * rows, turned, k * rows, rows) / rows - noise),
  );
  const least = MAIN_SHARE * signals.reduce((a, b) => a + b);
  if (least === 0) return undefined;
  if (signals[0] >= least) return 'gradient';
  if (signals[0] + signals[1] < least) return undefined;

  // In the plane, with both directions as wide. A bent gradient is a ring with an opening.
  const [across, up] = [0, 1].map((k) =>
    turned.slice(k * rows, (k + 1) * rows).map((value) => value / Math.sqrt(signals[k] + noise)),
  );
  const radii = across.map((value, item) => Math.hypot(value, up[item]));
  if (!((mean(radii) ?? 0) > THIN_RING * (deviation(radii) ?? 0))) return undefined;
  const angles = across.map((value, item) => Math.atan2(up[item], value)).sort();
  const widest = max(pairs([...angles, angles[0] + 2 * Math.PI], (a, b) => b - a)) ?? 0;
  return widest < Math.PI / 2 ? 'cycle' : 'gradient';
}
