// Both graphs as the tables of shaders/lib/graph.wgsl.

import { adjacency, strengths } from '../../math/graph';
import type { SolverGraph } from '../backend';
import type { Stretches } from './stretches';
import { packTable } from './structs';

/** A node with more links than this has them summed by a whole workgroup. */
const HUB_LINKS = 128;

export function graphTables(
  graphs: SolverGraph[],
  stretches: Stretches[],
  tile: number,
): Record<'nodes' | 'links' | 'edges', ArrayBuffer> {
  const nodeCount = stretches[1].first + stretches[1].owners.length;
  const edgeCount = graphs[0].from.length + graphs[1].from.length;
  const words = (length: number) => new Uint32Array(length);
  const nodes = {
    firstLink: words(nodeCount),
    endLink: words(nodeCount),
    hubs: words(nodeCount),
    partner: words(nodeCount),
    strength: new Float32Array(nodeCount),
  };
  const links = {
    neighbor: words(2 * edgeCount),
    edge: words(2 * edgeCount),
    ratio: new Float32Array(2 * edgeCount),
  };
  const edges = {
    tail: words(edgeCount),
    head: words(edgeCount),
    tailLink: words(edgeCount),
    headLink: words(edgeCount),
    weight: new Float32Array(edgeCount),
    ratio: new Float32Array(edgeCount),
  };

  let [firstNode, firstEdge] = [0, 0];
  for (const [axis, graph] of graphs.entries()) {
    const { first, links: ends } = adjacency(graph);
    const firstLink = 2 * firstEdge;
    nodes.strength.set(strengths(graph), firstNode);
    for (let node = 0; node < graph.nodes; node++) {
      nodes.firstLink[firstNode + node] = firstLink + first[node];
      nodes.endLink[firstNode + node] = firstLink + first[node + 1];
      const line = node % tile;
      if (first[node + 1] - first[node] > HUB_LINKS) nodes.hubs[firstNode + node - line] |= 1 << line;
    }
    const cut = stretches[axis];
    cut.owners.forEach((owner, stretch) => {
      const [at, node] = [cut.first + stretch, firstNode + owner];
      nodes.partner[node] ||= at;
      nodes.partner[at] = owner;
      nodes.firstLink[at] = nodes.firstLink[node] + (at - nodes.partner[node]) * cut.links;
      nodes.endLink[at] = Math.min(nodes.firstLink[at] + cut.links, nodes.endLink[node]);
    });
    for (let at = 0; at < ends.length; at++) {
      const edge = ends[at] >>> 1;
      const isHead = ends[at] & 1;
      links.neighbor[firstLink + at] = (isHead ? graph.from : graph.to)[edge];
      links.edge[firstLink + at] = edge;
      const ratio = graph.ratios ? graph.ratios[edge] : 1;
      links.ratio[firstLink + at] = isHead ? ratio : 1 / ratio;
      edges.ratio[firstEdge + edge] = ratio;
      (isHead ? edges.headLink : edges.tailLink)[firstEdge + edge] = firstLink + at;
    }
    edges.tail.set(graph.from, firstEdge);
    edges.head.set(graph.to, firstEdge);
    edges.weight.set(graph.weights, firstEdge);
    firstNode += graph.nodes;
    firstEdge += graph.from.length;
  }
  return {
    nodes: packTable('Node', nodeCount, nodes),
    links: packTable('Link', 2 * edgeCount, links),
    edges: packTable('Edge', edgeCount, edges),
  };
}
