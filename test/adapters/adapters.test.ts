import fc from 'fast-check';
import Graph from 'graphology';
import theirPagerank from 'graphology-metrics/centrality/pagerank';
import { createRequire } from 'node:module';
import { Matrix, MatrixTransposeView, solve as theirSolve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { lusolve, pagerank, solve } from '../../src/adapters';
import { seededRandom } from '../../src/base/random';
import { expectRefusal, gap, holds, square } from '../support/chains';

// The bundle loads several times as fast as the modules.
const math = createRequire(import.meta.url)('mathjs/lib/browser/math.js');

const A = [
  [0, 3, 1],
  [2, 1, 0],
  [1, 0, 4],
];
const B = [9, 4, 13];
const column = (list) => list.map((entry) => [entry]);
const random = seededRandom(1);

describe('lusolve', () => {
  const lefts = { array: A, dense: math.matrix(A), sparse: math.sparse(A) };
  const rights = {
    list: B,
    rows: column(B),
    vector: math.matrix(B),
    dense: math.matrix(column(B)),
    sparse: math.sparse(column(B)),
  };

  it.each(Object.keys(lefts).flatMap((a) => Object.keys(rights).map((b) => [a, b])))(
    'answers as mathjs does for A as %s and b as %s',
    (a, b) => {
      const [ours, theirs] = [lusolve, math.lusolve].map((each) => each(lefts[a], rights[b]));
      const staysSparse = a === 'sparse' && b !== 'vector' && b !== 'dense';
      expect(math.typeOf(ours)).toBe(staysSparse ? 'SparseMatrix' : math.typeOf(theirs));
      expect(math.size(ours).valueOf()).toEqual([3, 1]);
      expect(gap(ours.valueOf().flat(), theirs.valueOf().flat())).toBeLessThan(1e-14);
      expect(lefts[a].valueOf()).toEqual(A);
    },
  );

  it('finds all the digits where it iterates, and takes the arguments of slu', () => {
    const n = 400;
    const grid = square(n, (i, j) => (i === j ? 4 : -Number([1, 20].includes(Math.abs(i - j)))));
    const x = Array.from({ length: n }, (_, i) => (i % 7) + 1);
    const b = grid.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
    expect(gap(lusolve(math.sparse(grid), b, 1, 0.5).toArray().flat(), x) / n).toBeLessThan(1e-12);
  });

  it('throws where there is no solution', () => {
    expect(() =>
      lusolve(
        square(2, () => 1),
        [1, 2],
      ),
    ).toThrow(/may be singular/);
  });

  it.each([
    [[math.lup(A), B], 'INVALID_MATRIX', /decomposition/],
    [[A.slice(1), B], 'INVALID_MATRIX', /2 rows and 3 columns/],
    [[A, [1, 2]], 'INVALID_MATRIX', /has 2 rows, and the matrix 3/],
    [[A, A], 'INVALID_MATRIX', /3 columns/],
    [[A, [1, NaN, 2]], 'INVALID_MATRIX', /right-hand side: Row 1/],
    [[math.bignumber(A), B], 'INVALID_MATRIX', /Row 0, column 0/],
  ])('refuses case %#', (args, code, message) =>
    expectRefusal(() => lusolve(...args), code, message),
  );
});

describe('solve', () => {
  it.each([1, 7, 40])('answers as ml-matrix does for %i unknowns and several columns', (n) => {
    const a = new Matrix(square(n, () => random() - 0.5));
    const b = Matrix.random(n, 3, { random }).setColumn(1, new Array(n).fill(0));
    const [ours, theirs] = [solve(a, b), theirSolve(a, b)];
    expect(ours).toBeInstanceOf(Matrix);
    expect(Matrix.sub(ours, theirs).norm()).toBeLessThan(1e-10 * theirs.norm());
  });

  it('takes views and arrays', () => {
    const view = new MatrixTransposeView(new Matrix(A).transpose());
    for (const x of [solve(view, column(B)), solve(A, Matrix.columnVector(B))]) {
      expect(x.constructor).toBe(Matrix);
      expect(gap(x.to1DArray(), [1, 2, 3])).toBeLessThan(1e-14);
    }
    expect(solve([[2]], [[1, 3]])).toEqual([[0.5, 1.5]]);
  });

  it('leaves least squares to ml-matrix', () => {
    expectRefusal(() => solve(A, column(B), true), 'INVALID_OPTION', /least squares/);
    expectRefusal(() => solve([...A, B], column([...B, 1])), 'INVALID_MATRIX', /least squares/);
  });
});

describe('pagerank', () => {
  const weight = fc.constantFrom(undefined, 0.5, 3, 10, NaN, '7');
  const edges = fc.array(fc.tuple(fc.nat(7), fc.nat(7), fc.boolean(), weight, weight), {
    maxLength: 25,
  });
  const options = fc.record({
    alpha: fc.constantFrom(undefined, 0, 0.5, 0.95),
    getEdgeWeight: fc.constantFrom(undefined, null, 'cost', (_, { cost }) => 2 * cost),
  });

  it('answers as graphology does, with loops, parallel and undirected edges, and dead ends', () => {
    holds(100, edges, options, (list, asked) => {
      const graph = new Graph({ multi: true });
      for (let i = 8; i >= 0; i--) graph.addNode(`n${i}`);
      for (const [i, j, directed, weight, cost] of list)
        graph[directed ? 'addDirectedEdge' : 'addUndirectedEdge'](`n${i}`, `n${j}`, {
          weight,
          cost,
        });
      const exact = { ...asked, tolerance: 1e-15, maxIterations: 2000 };
      const [ours, theirs] = [pagerank(graph, exact), theirPagerank(graph, exact)];
      expect(Object.keys(ours)).toEqual(Object.keys(theirs));
      expect(gap(Object.values(ours), Object.values(theirs))).toBeLessThan(1e-12);
    });
  });

  it('assigns an attribute, and keeps the others', () => {
    const graph = new Graph();
    graph.addNode('__proto__', { size: 1 });
    graph.mergeEdge('__proto__', 'b');
    pagerank.assign(graph, { alpha: 0.5, nodePagerankAttribute: 'rank' });
    expect(graph.getNodeAttributes('__proto__')).toEqual({
      size: 1,
      rank: expect.closeTo(0.4, 12),
    });
    expect(Object.keys(pagerank(graph))).toEqual(['__proto__', 'b']);
  });

  it('takes an empty graph, and edges of weight 0 as absent', () => {
    const graph = new Graph();
    expect(pagerank(graph)).toEqual({});
    graph.mergeEdge('a', 'b', { weight: 0 });
    expect(gap(Object.values(pagerank(graph)), [0.5, 0.5])).toBeLessThan(1e-14);
  });

  it('refuses what has no rank', () => {
    const graph = new Graph();
    graph.mergeEdge('a', 'b', { weight: -1 });
    expectRefusal(() => pagerank(graph), 'INVALID_MATRIX', /from "a" to "b"/);
    expectRefusal(() => pagerank(graph, { alpha: 1 }), 'INVALID_OPTION', /alpha/);
    expectRefusal(() => pagerank(null), 'INVALID_MATRIX', /graphology/);
  });
});
