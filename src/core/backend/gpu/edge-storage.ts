// How the edges' B, several times the size of the matrix, is cut up among buffers and among threads.
import type { Plan, Slot, Uniform } from './plan';
import { QUAD_BYTES, type Shape, toSpans } from './shape';
import type { Values } from './structs';

/** A dispatch covers one chunk, so this also bounds its time. */
const MOST_CHUNK_BYTES = 2 ** 28;
const LEAST_PIECE_QUADS = 32;

export interface Chunk {
  values: Omit<Values<'Chunk'>, 'adds'>;
  /** Which of its axis's slabs it lies over. */
  slab: number;
  /** The place in a whole edge's vector at which the slab's part begins. */
  offset: number;
  differences: Slot;
}

export interface EdgeStorage {
  edgeLayout: Uniform<'EdgeLayout'>;
  pieceSquares: Slot;
  chunks: Chunk[];
  /** The workgroups that the largest chunk could use. */
  jobs: number;
}

/** `slabs` has the matrix's slabs and then the turned ones, and `counts` each axis's number of edges. */
export function planEdgeStorage(plan: Plan, slabs: Shape[][], counts: number[]): EdgeStorage {
  const { LANES, TILE } = plan.geometry;
  const room = Math.min(plan.mostBytes, MOST_CHUNK_BYTES);
  const chunks: Chunk[] = [];
  const pieces = [0, 0];
  let jobs = 0;
  counts.forEach((count, axis) => {
    for (const [slab, shape] of count > 0 ? slabs[axis].entries() : []) {
      const quads = shape.quads[axis];
      // A thread's loop along a piece and the shrinkage's loop over the pieces are then about as long.
      const pieceQuads = Math.max(LEAST_PIECE_QUADS, LANES * Math.ceil(Math.sqrt(quads / LANES)));
      const slabPieces = Math.ceil(quads / pieceQuads);
      for (const { first, length } of toSpans(count, room / (quads * QUAD_BYTES), 1)) {
        chunks.push({
          values: { axis, firstEdge: first, endEdge: first + length, firstPiece: pieces[axis], pieceQuads },
          slab,
          offset: shape.firsts[1 - axis],
          differences: plan.readable(plan.storage("the edges' differences", length * quads * QUAD_BYTES)),
        });
        jobs = Math.max(jobs, (length * slabPieces) / TILE);
      }
      pieces[axis] += slabPieces;
    }
  });
  const squares = counts.map((count, axis) => count * pieces[axis]);
  return {
    edgeLayout: plan.uniform('EdgeLayout', {
      firstEdge: [0, counts[0]],
      firstSquare: [0, squares[0]],
      pieces,
    }),
    pieceSquares: plan.storage("the edges' norms", 4 * (squares[0] + squares[1])),
    chunks,
    jobs,
  };
}
