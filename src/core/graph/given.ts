// The caller's own edges, checked.

import { quote } from '../base/errors';
import { refuseOption } from '../base/option-rules';
import { emptyGraph, type Graph } from '../math/graph';

function toGraph(list: unknown, nodes: number, axis: 'row' | 'column'): Graph {
  const name = `weights.${axis}Edges`;
  if (!Array.isArray(list))
    refuseOption(`${name} is ${quote(list)}, but must be an array of [i, j, weight].`);
  const edges: number[][] = [];
  for (const [at, edge] of list.entries()) {
    const fault = (reason: string) => refuseOption(`${name}[${at}] is ${quote(edge)}, but ${reason}.`);
    if (!Array.isArray(edge) || edge.length !== 3) fault('an edge must be [i, j, weight]');
    const [from, to, weight] = edge;
    for (const end of [from, to]) {
      if (!Number.isInteger(end) || end < 0 || end >= nodes) {
        fault(`${quote(end)} is out of range: ${axis}s are numbered 0 to ${nodes - 1}`);
      }
    }
    if (from === to) fault(`an edge must join two different ${axis}s`);
    if (!Number.isFinite(weight) || weight < 0)
      fault('a weight must be a finite number that is not negative');
    if (weight > 0) edges.push(edge);
  }
  const graph = emptyGraph(nodes, edges.length);
  edges.forEach((edge, at) => {
    [graph.from[at], graph.to[at], graph.weights[at]] = edge;
  });
  return graph;
}

export function givenGraphs(weights: object, rows: number, columns: number): { rows: Graph; columns: Graph } {
  const { rowEdges = [], columnEdges = [], ...rest }: Record<string, unknown> = { ...weights };
  const [unknown] = Object.keys(rest);
  if (unknown)
    refuseOption(`Unknown option ${quote(`weights.${unknown}`)}. Edges go in rowEdges and columnEdges.`);
  return { rows: toGraph(rowEdges, rows, 'row'), columns: toGraph(columnEdges, columns, 'column') };
}
