// One axis's graph and edge state in a workspace, laid out as assembly/edges.ts reads it.

import { adjacency, strengths } from '../../math/graph';
import type { Forces, SolverGraph } from '../backend';
import { MOST_START_FORCE } from '../constants';
import { EdgeState, Field, STRIP } from './assembly/fields';
import type { Grid } from './grid';
import type { Workspace } from './workspace';

export class Axis {
  readonly context: number;
  /** The same axis without its edges, for the Dykstra stage that leaves it out. */
  readonly idleContext: number;
  private readonly edges: number;
  private readonly nodes: number;
  /** Bytes from one node's values, or one edge's, to the next. */
  private readonly stride: number;

  constructor(
    private readonly grid: Grid,
    private readonly graph: SolverGraph,
    private readonly stored: 'rows' | 'columns',
  ) {
    const { plan } = grid;
    const edges = graph.from.length;
    const nodes = grid[stored];
    const squareCopies = stored === 'rows' ? 1 : plan.tasks;
    this.edges = edges;
    this.nodes = nodes;
    this.stride = stored === 'rows' ? grid.pitch : STRIP;
    const nodeFields = () => ({
      nodes,
      firstLink: plan.reserve((nodes + 1) * 4),
      degrees: plan.reserve(nodes * plan.realBytes),
    });
    const totals = plan.reserve(nodes * plan.realBytes);
    this.idleContext = plan.context({ ...nodeFields(), strengths: totals });
    this.context = plan.context({
      ...nodeFields(),
      strengths: totals,
      edges,
      squareCopies,
      ends: plan.reserve(edges * 8),
      linkSlots: plan.reserve(edges * 8),
      weights: plan.reserve(edges * 8),
      links: plan.reserve(2 * edges * (8 + 3 * plan.realBytes)),
      squares: plan.reserve(squareCopies * edges * 16),
      edgeState: plan.reserve(edges * EdgeState.length * plan.realBytes),
      differences: plan.reserve((edges * grid.bytes) / nodes),
    });
  }

  upload(workspace: Workspace): void {
    const { words, doubles, plan } = workspace;
    const { from, to, weights, ratios } = this.graph;
    const at = (field: Field) => workspace.get(this.context, field);
    const [ends, slots, firstLink] = [Field.ends, Field.linkSlots, Field.firstLink].map(
      (field) => at(field) / 4,
    );
    const { first, links } = adjacency(this.graph);
    words.fill(links.length, firstLink, firstLink + this.nodes + 1).set(first, firstLink);
    doubles.set(weights, at(Field.weights) / 8);
    workspace.realsAt(at(Field.strengths), this.nodes).set(strengths(this.graph));

    const state = this.state(workspace);
    const realWords = plan.realBytes / 4;
    const linkWords = 2 + 3 * realWords;
    const reals = workspace.realsAt(0, plan.end / plan.realBytes);
    for (let slot = 0, link = at(Field.links) / 4; slot < links.length; slot++, link += linkWords) {
      const edge = links[slot] >>> 1;
      const incoming = links[slot] & 1;
      words[ends + links[slot]] = (incoming ? to : from)[edge] * this.stride;
      words[slots + links[slot]] = slot;
      words[link] = (incoming ? from : to)[edge] * this.stride;
      words[link + 1] = edge * this.stride;
      const ratio = ratios ? ratios[edge] : 1;
      reals[(link + linkWords) / realWords - 1] = incoming ? ratio : 1 / ratio;
      state[edge * EdgeState.length + EdgeState.ratio] = ratio;
      state[edge * EdgeState.length + EdgeState.rho] = 1;
    }
  }

  set(workspace: Workspace, field: Field, value: number): void {
    workspace.set(this.context, field, value);
    workspace.set(this.idleContext, field, value);
  }

  /** With both factors zero, the next update sets B = EU whatever B held. An edge that is `kept` adds its Y to that. */
  forget(workspace: Workspace, kept?: Uint8Array): void {
    const state = this.state(workspace);
    for (let edge = 0, at = 0; edge < this.edges; edge++, at += EdgeState.length) {
      state[at + EdgeState.open] = 0;
      if (kept?.[edge]) continue;
      state[at + EdgeState.dual] = 0;
      state[at + EdgeState.rho] = 1;
    }
  }

  /** Sets V = B, with Y at its limit, in each edge that is not `fused`. */
  saturate(workspace: Workspace, fused: Uint8Array, lambda: number): void {
    const state = this.state(workspace);
    for (let edge = 0, at = 0; edge < this.edges; edge++, at += EdgeState.length) {
      const norm = state[at + EdgeState.norm];
      if (fused[edge] || norm === 0) continue;
      state[at + EdgeState.open] = 1;
      state[at + EdgeState.dual] = Math.min(lambda * this.graph.weights[edge], MOST_START_FORCE) / norm;
    }
  }

  forces(workspace: Workspace): Forces {
    const { edges, grid } = this;
    const state = this.state(workspace);
    const factors = new Float64Array(edges);
    for (let edge = 0, at = 0; edge < edges; edge++, at += EdgeState.length)
      factors[edge] = state[at + EdgeState.dual] * state[at + EdgeState.rho];
    const pitch = this.stored === 'rows' ? grid.columns : grid.rows;
    const stored = workspace.realsAt(workspace.get(this.context, Field.differences), edges * pitch);
    if (this.stored === 'rows') return { vectors: stored, pitch, factors };
    // These lie block by block, with one strip for each edge.
    const vectors = stored.slice();
    const strip = STRIP / grid.plan.realBytes;
    for (let row = 0, at = 0; row < pitch; row += strip)
      for (let edge = 0; edge < edges; edge++)
        for (let to = edge * pitch + row, end = to + strip; to < end; ) vectors[to++] = stored[at++];
    return { vectors, pitch, factors };
  }

  fused(workspace: Workspace): Uint8Array {
    const state = this.state(workspace);
    const fused = new Uint8Array(this.edges);
    for (let edge = 0; edge < this.edges; edge++) {
      fused[edge] = state[edge * EdgeState.length + EdgeState.open] === 0 ? 1 : 0;
    }
    return fused;
  }

  private state(workspace: Workspace): Float32Array | Float64Array {
    return workspace.realsAt(workspace.get(this.context, Field.edgeState), this.edges * EdgeState.length);
  }
}
