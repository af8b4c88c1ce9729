import { pageRank } from '../analyses/stationary/page-rank';
import { InputError } from '../base/errors';
import {
  checkOptions,
  integerFrom,
  numberWhere,
  POSITIVE,
  type Rules,
  TEXT,
} from '../base/options';
import { show } from '../base/phrases';
import { TripletList } from '../matrix/assemble';

/** A graph of graphology, as far as `pagerank` uses it. `Edge` is the type of an edge's attributes. */
export interface GraphologyGraph<Edge = Record<string, unknown>> {
  nodes(): string[];
  getEdgeAttributes(edge: unknown): Edge;
  forEachEdge(
    visit: (
      edge: string,
      attributes: Edge,
      source: string,
      target: string,
      sourceAttributes: unknown,
      targetAttributes: unknown,
      undirected: boolean,
    ) => void,
  ): void;
}

/** The options of graphology's `pagerank`. */
export interface PagerankOptions<Edge = Record<string, unknown>> {
  /** The attribute that holds an edge's weight (`'weight'`), a function, or null for equal weights. */
  getEdgeWeight?: keyof Edge | ((edge: string, attributes: Edge) => number) | null;
  /** The probability of following a link. The default is 0.85. */
  alpha?: number;
  /** The largest 1-norm error, which is proven. The default is 1e-8, and less than 1e-12 counts as that. */
  tolerance?: number;
  /** It has no effect: graphology counts steps of the power method, which is not used here. */
  maxIterations?: number;
  /** The attribute that `pagerank.assign` sets. The default is `'pagerank'`. */
  nodePagerankAttribute?: string;
}

const RULES: Rules<PagerankOptions> = {
  getEdgeWeight: {
    accepts: (value) => value === null || typeof value === 'string' || typeof value === 'function',
    expected: 'the name of an attribute, a function, or null',
  },
  alpha: numberWhere((alpha) => alpha >= 0 && alpha < 1, 'a number from 0 to below 1'),
  tolerance: POSITIVE,
  maxIterations: integerFrom(1),
  nodePagerankAttribute: TEXT,
};
/** graphology's tolerance is for each node, so a tiny one is usual on a large graph. */
const LEAST_TOLERANCE = 1e-12;

function ranksOf<Edge>(
  graph: GraphologyGraph<Edge>,
  options: PagerankOptions<Edge>,
): [node: string, rank: number][] {
  if (typeof graph?.forEachEdge !== 'function')
    throw new InputError(
      'INVALID_MATRIX',
      `The graph is ${show(graph)}.`,
      'Pass a graph of graphology.',
    );
  checkOptions('pagerank', options as PagerankOptions, RULES);
  const { getEdgeWeight: getter = 'weight', alpha: damping, tolerance } = options;
  const nodes = graph.nodes();
  if (nodes.length === 0) return [];
  const indices = new Map(nodes.map((node, i) => [node, i]));
  const links = new TripletList();
  graph.forEachEdge((edge, attributes, source, target, _from, _to, undirected) => {
    const given =
      typeof getter === 'function'
        ? getter(edge, attributes)
        : getter && attributes[getter as keyof Edge];
    // graphology takes whatever is not a number as 1.
    const weight = typeof given === 'number' && !Number.isNaN(given) ? given : 1;
    if (weight < 0 || weight === Infinity) {
      const problem = `The edge from ${show(source)} to ${show(target)} has the weight ${weight}.`;
      throw new InputError('INVALID_MATRIX', problem, 'Make it finite and at least 0.');
    }
    const [i, j] = [indices.get(source), indices.get(target)] as number[];
    links.add(i, j, weight);
    if (undirected && i !== j) links.add(j, i, weight);
  });
  const { rows, starts, columns, values } = links.intoCsr(nodes.length);
  const { distribution } = pageRank(
    { shape: [rows, rows], indptr: starts, indices: columns, data: values },
    { damping, tolerance: tolerance && Math.max(tolerance, LEAST_TOLERANCE) },
  );
  return nodes.map((node, i) => [node, distribution[i]]);
}

/**
 * graphology's `pagerank`: the rank of each node, by its key, with a proven error.
 *
 * @example
 * pagerank(graph, { alpha: 0.9, getEdgeWeight: null });
 */
export function pagerank<Edge>(
  graph: GraphologyGraph<Edge>,
  options?: PagerankOptions<Edge>,
): Record<string, number> {
  return Object.fromEntries(ranksOf(graph, options ?? {}));
}

/** Sets each node's rank as one of its attributes. */
pagerank.assign = function <Edge>(
  graph: GraphologyGraph<Edge> & { mergeNodeAttributes(node: string, attributes: object): unknown },
  options?: PagerankOptions<Edge>,
): void {
  const name = options?.nodePagerankAttribute ?? 'pagerank';
  for (const [node, rank] of ranksOf(graph, options ?? {}))
    graph.mergeNodeAttributes(node, { [name]: rank });
};
