// The incomplete factorisation multigraph algorithm (Bank and Smith, 1999).
import { forEachEntry } from '../../numerics/sparse';
import type { Builder } from '../settings';
import { completed, EliminationGraph } from './graph';
import { bestPair, type Choice, ChoiceQueue, MOST_CANDIDATES } from './parents';

/** With one parent and with two: how many edges of fill halve a quality. */
const GAMMA = { 1: 10, 2: 50 };

/** Parents that are strongly coupled to i and cause little fill. */
function chooseParents(graph: EliminationGraph, i: number, most: 1 | 2): Choice {
  const ranked = Array.from(graph.rows[i].keys(), (j) => ({ j, weight: graph.weight(i, j) })).sort(
    (a, b) => b.weight - a.weight,
  );
  const own = Math.abs(graph.diagonal[i]);
  const around = ranked.reduce((sum, { weight }) => sum + weight, 0);
  const quality = (weight: number, fill: number): number =>
    (weight / (own + around)) * (GAMMA[most] / (fill + GAMMA[most]));
  // Only a point that its diagonal dominates by far can do without parents.
  if (own >= around) return { parents: [], quality: quality(own, 0) };
  const candidates = ranked.slice(0, MOST_CANDIDATES).map(({ j }) => j);
  const fills = candidates.map((j) => graph.fillFrom(i, j));
  const single = candidates
    .map((j, a) => ({ parents: [j], quality: quality(ranked[a].weight, fills[a]) }))
    .reduce((best, next) => (next.quality > best.quality ? next : best), {
      parents: [],
      quality: 0,
    });
  if (most === 1) return single;
  const countedTwice = (a: number, b: number): number =>
    Number(!graph.rows[candidates[a]].has(candidates[b]));
  return bestPair(
    candidates,
    (a, b) =>
      quality(ranked[a].weight + ranked[b].weight, fills[a] + fills[b] - countedTwice(a, b)),
    single,
  );
}

/** Keeps the fill that touches a parent or lies on an edge, and moves the rest to the diagonal. */
function eliminateWith(graph: EliminationGraph, i: number, parents: number[]): number[] {
  const { neighbours, column, row } = graph.eliminate(i);
  neighbours.forEach((j, a) =>
    neighbours.forEach((k, b) => {
      if (j === k || parents.includes(j) || parents.includes(k) || graph.rows[j].has(k))
        graph.add(j, k, -column[a] * row[b]);
      else graph.add(j, j, -(column[a] * row[b] + column[b] * row[a]) / 2);
    }),
  );
  return neighbours;
}

export const multigraph: Builder = (matrix, { parents: most = 2, run }) => {
  const graph = new EliminationGraph(matrix, run);
  // A shift that makes the sums of A + Aᵀ non-negative keeps the factorisation stable.
  const sums = new Float64Array(matrix.size);
  forEachEntry(matrix, (i, j, value) => {
    sums[i] += value;
    sums[j] += value;
  });
  sums.forEach((sum, i) => graph.add(i, i, Math.max(0, -sum)));

  const queue = new ChoiceQueue(matrix.size, (i) => chooseParents(graph, i, most));
  for (let i = 0; i < matrix.size; i++) queue.add(i);
  for (const [i, parents] of queue.drain()) queue.update(eliminateWith(graph, i, parents));
  return completed(graph.reduction());
};
