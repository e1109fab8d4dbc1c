/** A fitted structure that waits to be expanded. Its gates only seed its children's fits, so single precision will do. */
export interface SearchNode {
  links: number[];
  locals: Float32Array;
  priority: number;
}

/** Nodes from the worst to the best; of equal ones, the oldest is best. */
export interface Frontier {
  nodes: SearchNode[];
  /** The summed length of the nodes' `locals`. */
  numbers: number;
}

export const MAX_FRONTIER_NODES = 4096;
export const MAX_FRONTIER_NUMBERS = 2 ** 18;

export function emptyFrontier(): Frontier {
  return { nodes: [], numbers: 0 };
}

/** Adds a node, then drops the worst ones while the frontier is over a cap. */
export function pushNode(frontier: Frontier, node: SearchNode): void {
  const { nodes } = frontier;
  let low = 0;
  let high = nodes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (nodes[middle].priority > node.priority) low = middle + 1;
    else high = middle;
  }
  nodes.splice(low, 0, node);
  frontier.numbers += node.locals.length;
  while (nodes.length > MAX_FRONTIER_NODES || frontier.numbers > MAX_FRONTIER_NUMBERS) {
    frontier.numbers -= nodes[0].locals.length;
    nodes.shift();
  }
}

export function popNode(frontier: Frontier): SearchNode | undefined {
  const node = frontier.nodes.pop();
  if (node) frontier.numbers -= node.locals.length;
  return node;
}
