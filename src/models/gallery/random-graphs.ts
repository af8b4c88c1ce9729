import Delaunator from 'delaunator';
import { checkOptions, integerFrom } from '../../base/options';
import { seededRandom } from '../../base/random';
import type { Chain } from '../../chain/chain';
import { generate, SEED, SIZE } from './build';

export interface RandomGraphOptions {
  /** The number of states. The default is 256. */
  size?: number;
  /** The same seed gives the same chain. The default is 1. */
  seed?: number;
}

/** The Delaunay triangulation of random points in a square. */
function triangulate(size: number, random: () => number): Delaunator<ArrayLike<number>> {
  return new Delaunator(Float64Array.from({ length: 2 * size }, random));
}

/** The next half-edge around the same triangle. */
function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

/** A CTMC on the Delaunay graph of random points. Each direction has a rate in [0.5, 1.5]. */
export function planar(options: RandomGraphOptions = {}): Chain {
  checkOptions('planar', options, { size: integerFrom(3), seed: SEED });
  const { size = 256, seed = 1 } = options;
  return generate('ctmc', size, 6, (link) => {
    const random = seededRandom(seed);
    const { triangles, halfedges } = triangulate(size, random);
    for (let edge = 0; edge < triangles.length; edge++) {
      if (edge < halfedges[edge]) continue;
      link(triangles[edge], triangles[nextEdge(edge)], 0.5 + random());
      link(triangles[nextEdge(edge)], triangles[edge], 0.5 + random());
    }
  });
}

/**
 * The random walk on a Delaunay graph with some edges one-way (Miller 2012, section 3.7.4). Triangles
 * that share no edge are picked greedily, and one edge of each loses one of its directions.
 */
export function directedPlanar(options: RandomGraphOptions = {}): Chain {
  checkOptions('directedPlanar', options, { size: integerFrom(3), seed: SEED });
  const { size = 256, seed = 1 } = options;
  return generate('dtmc', size, 6, (link) => {
    const random = seededRandom(seed);
    const { triangles, halfedges } = triangulate(size, random);
    const marked = new Uint8Array(triangles.length / 3);
    /** For each half-edge: 1 if its own direction is closed, and 2 if the opposite one is. */
    const closed = new Uint8Array(triangles.length);
    for (let first = 0; first < triangles.length; first += 3) {
      if (marked[first / 3]) continue;
      for (const twin of halfedges.subarray(first, first + 3))
        if (twin >= 0) marked[Math.floor(twin / 3)] = 1;
      const edge = first + Math.floor(3 * random());
      closed[edge] = random() < 0.5 ? 1 : 2;
      if (halfedges[edge] >= 0) closed[halfedges[edge]] = 3 - closed[edge];
    }
    for (let edge = 0; edge < triangles.length; edge++) {
      if (edge < halfedges[edge]) continue;
      if (closed[edge] !== 1) link(triangles[edge], triangles[nextEdge(edge)], 1);
      if (closed[edge] !== 2) link(triangles[nextEdge(edge)], triangles[edge], 1);
    }
  });
}

/** A CTMC on a ring of rate 1, with 8 more links from each state at rates in [0.1, 1]. */
export function expander(options: RandomGraphOptions = {}): Chain {
  checkOptions('expander', options, { size: SIZE, seed: SEED });
  const { size = 256, seed = 1 } = options;
  return generate('ctmc', size, 9, (link) => {
    const random = seededRandom(seed);
    for (let state = 0; state < size; state++) {
      link(state, (state + 1) % size, 1);
      for (let k = 0; k < 8; k++) link(state, Math.floor(random() * size), 0.1 + 0.9 * random());
    }
  });
}
