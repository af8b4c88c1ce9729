// The transient law of small chains in 400-bit arithmetic, and so of products of them.
import type { Component } from '../src/models/gallery/components';

const BITS = 400n;
const ONE = 1n << BITS;

type Matrix = bigint[][];

const fixed = (x: number): bigint => BigInt(Math.round(x * 2 ** 200)) << (BITS - 200n);
const toNumber = (x: bigint): number => Number(x) / Number(ONE);

function product(a: Matrix, b: Matrix): Matrix {
  return a.map((row) => b.map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0n) >> BITS));
}

/** e^(G·time), by Taylor's series and squaring. */
function exponential(G: Matrix, time: number): Matrix {
  const norm = G.flat().reduce((sum, x) => sum + Math.abs(toNumber(x)), 0);
  const halvings = Math.max(0, Math.ceil(Math.log2(norm * time)) + 16);
  const A = G.map((row) => row.map((x) => (x * fixed(time)) >> (BITS + BigInt(halvings))));
  let E = G.map((row) => row.map(() => 0n));
  for (let k = 14n; k >= 1n; k--)
    E = product(A, E).map((row, i) => row.map((x, j) => x / k + (i === j ? ONE : 0n)));
  for (let s = 0; s < halvings; s++) E = product(E, E);
  return E;
}

export interface Exact {
  distribution: number[];
  /** The reward gathered by then. */
  gathered: number;
}

/** A CTMC at `time`, from the state `start`. */
export function exactTransient(
  rates: Component,
  time: number,
  start: number = 0,
  rewards: readonly number[] = [],
): Exact {
  const G = rates.map((row, i) => {
    const entries = row.map((rate, j) => (i === j ? 0n : fixed(rate)));
    entries[i] = -entries.reduce((a, b) => a + b);
    return [...entries, fixed(rewards[i] ?? 0)];
  });
  const row = exponential([...G, G[0].map(() => 0n)], time)[start].map(toNumber);
  return { distribution: row.slice(0, -1), gathered: row[rates.length] };
}

/** The distribution of independent components that start in state 0. */
function exactProduct(components: readonly Component[], time: number): Float64Array {
  const laws = new Map(
    [...new Set(components)].map((each) => [each, exactTransient(each, time).distribution]),
  );
  return components.reduce((whole, component) => {
    const law = laws.get(component) as number[];
    const next = new Float64Array(whole.length * law.length);
    for (let i = 0; i < next.length; i++)
      next[i] = whole[Math.floor(i / law.length)] * law[i % law.length];
    return next;
  }, Float64Array.of(1));
}

/** The largest 1-norm error among distributions at `times`. */
export function trueError(
  components: readonly Component[],
  { times, distributions }: { times: ArrayLike<number>; distributions: Float64Array[] },
): number {
  const errors = distributions.map((x, k) =>
    exactProduct(components, times[k]).reduce((sum, p, i) => sum + Math.abs(p - x[i]), 0),
  );
  return Math.max(...errors);
}
