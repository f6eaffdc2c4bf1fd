// Marks on the outlying cells, and on the items that fit no cluster.
import { axisKinds, type PerAxis } from '../figure/axis';
import type { OutlierMarks } from '../figure/figure';
import type { Ruler } from './ruler';
import { type Line, outline, polyline } from './scene';
import { boundaryColor } from './theme';

const leastSide = 4;
/** The most of a panel that marks may cover. Only the furthest cells are marked beyond that. */
const mostCovered = 0.06;

/** Dark on light, so that it shows on any colour. */
export const markLines = (path: string): Line[] => [
  { kind: 'line', path, stroke: '#ffffff', width: 2 },
  { kind: 'line', path, stroke: boundaryColor, width: 0.8 },
];

/** A wedge that points into the panel from its far edge. */
export const wedge = (ruler: Pick<Ruler, 'point'>, along: number, across: number): string =>
  `${polyline(ruler.point(along - 2.5, across), ruler.point(along, across - 5), ruler.point(along + 2.5, across))}Z`;

export function drawOutliers({ cells, items }: OutlierMarks, rulers: PerAxis<Ruler>): Line[] {
  const shows = (ruler: Ruler, start: number) => ruler.shows({ start: start + 0.5, end: start + 0.5 });
  const area = Math.max(leastSide, rulers.row.pitch) * Math.max(leastSide, rulers.column.pitch);
  const room = Math.max(20, (mostCovered * rulers.row.length * rulers.column.length) / area);
  const boxes = cells
    .filter((cell) => axisKinds.every((kind) => shows(rulers[kind], cell[kind])))
    .slice(0, room)
    .map((cell) => {
      const [height, width] = axisKinds.map((kind) =>
        Math.max(leastSide, rulers[kind].reachOf({ start: cell[kind], end: cell[kind] + 1 })),
      );
      return outline({
        x: rulers.column.along(cell.column + 0.5) - width / 2,
        y: rulers.row.along(cell.row + 0.5) - height / 2,
        width,
        height,
      });
    });
  const wedges = axisKinds.flatMap((kind) => {
    const ruler = rulers[kind];
    return items[kind]
      .filter((position) => shows(ruler, position))
      .slice(0, ruler.length / 5)
      .map((position) => wedge(ruler, ruler.along(position + 0.5), ruler.far));
  });
  return markLines([...boxes, ...wedges].join(''));
}
