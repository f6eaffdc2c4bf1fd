// One axis's graph and edge state in a workspace, laid out as assembly/edges.ts reads it.
import { adjacency, type Graph, strengths } from '../graph';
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
    grid: Grid,
    private readonly graph: Graph,
    stored: 'rows' | 'columns',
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
      links: plan.reserve(2 * edges * (8 + 2 * plan.realBytes)),
      squares: plan.reserve(squareCopies * edges * 16),
      edgeState: plan.reserve(edges * EdgeState.length * plan.realBytes),
      differences: plan.reserve((edges * grid.bytes) / nodes),
    });
  }

  upload(workspace: Workspace): void {
    const { words, doubles, plan } = workspace;
    const { from, to, weights } = this.graph;
    const at = (field: Field) => workspace.get(this.context, field);
    const [ends, slots, firstLink] = [Field.ends, Field.linkSlots, Field.firstLink].map(
      (field) => at(field) / 4,
    );
    const { first, links } = adjacency(this.graph);
    words.fill(links.length, firstLink, firstLink + this.nodes + 1).set(first, firstLink);
    doubles.set(weights, at(Field.weights) / 8);
    workspace.realsAt(at(Field.strengths), this.nodes).set(strengths(this.graph));

    const linkWords = 2 + plan.realBytes / 2;
    for (let slot = 0, link = at(Field.links) / 4; slot < links.length; slot++, link += linkWords) {
      const edge = links[slot] >>> 1;
      const incoming = links[slot] & 1;
      words[ends + links[slot]] = (incoming ? to : from)[edge] * this.stride;
      words[slots + links[slot]] = slot;
      words[link] = (incoming ? from : to)[edge] * this.stride;
      words[link + 1] = edge * this.stride;
    }
  }

  set(workspace: Workspace, field: Field, value: number): void {
    workspace.set(this.context, field, value);
    workspace.set(this.idleContext, field, value);
  }

  /** With both factors zero, the next update sets B = EU whatever B held. */
  forget(workspace: Workspace): void {
    const state = this.state(workspace).fill(0);
    for (let at = EdgeState.rho; at < state.length; at += EdgeState.length) state[at] = 1;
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
