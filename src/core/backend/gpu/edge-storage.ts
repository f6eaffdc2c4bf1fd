// How the edges' B, several times the size of the matrix, is cut up among buffers and among threads.
import type { Plan, Slot, Uniform } from './plan';
import { QUAD_BYTES, type Shape } from './shape';

/** A dispatch covers one chunk, so this also bounds its time. */
const MOST_CHUNK_BYTES = 2 ** 28;
const LEAST_PIECE_QUADS = 32;

export interface EdgeStorage {
  edgeLayout: Uniform<'EdgeLayout'>;
  pieceSquares: Slot;
  chunks: { chunk: Uniform<'Chunk'>; differences: Slot }[];
  /** Of B in all. */
  bytes: number;
  /** The workgroups that the largest chunk could use. */
  jobs: number;
}

/** `counts` has each axis's number of edges. Each chunk takes a share of both. */
export function planEdgeStorage(plan: Plan, { quads }: Shape, counts: number[]): EdgeStorage {
  const { LANES, TILE } = plan.geometry;
  const bytesOf = (edges: number[]) => (edges[0] * quads[0] + edges[1] * quads[1]) * QUAD_BYTES;
  const sharesOf = (chunks: number) => counts.map((count) => Math.ceil(count / chunks));
  const room = Math.min(plan.mostBytes, MOST_CHUNK_BYTES);
  let chunkCount = Math.ceil(bytesOf(counts) / room);
  while (chunkCount < Math.max(...counts) && bytesOf(sharesOf(chunkCount)) > room) chunkCount++;
  const shares = sharesOf(Math.max(1, chunkCount));

  const chunks: EdgeStorage['chunks'] = [];
  for (let firstEdge = [0, 0]; firstEdge[0] < counts[0] || firstEdge[1] < counts[1]; ) {
    const held = counts.map((count, axis) => Math.min(shares[axis], count - firstEdge[axis]));
    const endEdge = held.map((count, axis) => firstEdge[axis] + count);
    const adds = Number(chunks.length > 0);
    chunks.push({
      chunk: plan.uniform('Chunk', { firstEdge, endEdge, firstQuad: [0, held[0] * quads[0]], adds }),
      differences: plan.storage("the edges' differences", bytesOf(held)),
    });
    firstEdge = endEdge;
  }

  // A thread's loop along a piece and the shrinkage's loop over the pieces are then about as long.
  const pieceQuads = quads.map((length) =>
    Math.max(LEAST_PIECE_QUADS, LANES * Math.ceil(Math.sqrt(length / LANES))),
  );
  const pieces = quads.map((length, axis) => Math.ceil(length / pieceQuads[axis]));
  const squares = counts.map((count, axis) => count * pieces[axis]);
  return {
    edgeLayout: plan.uniform('EdgeLayout', {
      firstEdge: [0, counts[0]],
      firstSquare: [0, squares[0]],
      pieces,
      pieceQuads,
    }),
    pieceSquares: plan.storage("the edges' norms", 4 * (squares[0] + squares[1])),
    chunks,
    bytes: bytesOf(counts),
    jobs: Math.max(shares[0] * pieces[0], shares[1] * pieces[1]) / TILE,
  };
}
