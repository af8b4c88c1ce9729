// Ways to describe the chains of field.ts and other-fields.ts.
import { type Chain, chainOfRates } from '../src/chain/chain';
import { TripletList } from '../src/matrix/assemble';
import { membersOf, strongComponents } from '../src/matrix/components';
import { submatrix } from '../src/matrix/csr';
import { argmax } from '../src/matrix/vector';

/** Takes one transition out of a state: what it adds to each coordinate, and its rate. */
export type Move = (rate: number, ...changes: [axis: number, by: number][]) => void;
/** Takes one transition between two numbered states. */
export type Link = (from: number, to: number, rate: number) => void;

/** The CTMC on the largest set of states that all reach each other, or the walk of its jumps. */
export function fromLinks(
  size: number,
  list: (link: Link) => void,
  isWalk: boolean = false,
): Chain {
  const links = new TripletList();
  list((from, to, rate) => void (from !== to && rate > 0 && links.add(from, to, rate)));
  const all = links.toCsr(size);
  const { count, partOf } = strongComponents(all);
  const sizes = new Float64Array(count);
  for (const part of partOf) sizes[part]++;
  const largest = argmax(sizes);
  const kept = membersOf(partOf.map((part) => Number(part === largest)));
  const local = new Int32Array(size).fill(-1);
  kept.forEach((state, k) => (local[state] = k));
  const rates = submatrix(all, kept, local);
  for (let i = 0; isWalk && i < rates.rows; i++) {
    const row = rates.values.subarray(rates.starts[i], rates.starts[i + 1]);
    const total = row.reduce((a, b) => a + b);
    row.forEach((rate, k) => (row[k] = rate / total));
  }
  return chainOfRates(rates);
}

/** A chain on the points of a box, the last axis fastest. Moves that would leave it are dropped. */
export function inBox(sides: number[], rule: (x: number[], move: Move) => void): Chain {
  const strides = sides.map((_, axis) => sides.slice(axis + 1).reduce((a, b) => a * b, 1));
  return fromLinks(strides[0] * sides[0], (link) => {
    const x = sides.map(() => 0);
    let state = 0;
    const move: Move = (rate, ...changes) => {
      if (changes.some(([axis, by]) => x[axis] + by < 0 || x[axis] + by >= sides[axis])) return;
      link(
        state,
        changes.reduce((to, [axis, by]) => to + by * strides[axis], state),
        rate,
      );
    };
    for (; state < strides[0] * sides[0]; state++) {
      rule(x, move);
      for (let axis = sides.length - 1; axis >= 0 && ++x[axis] === sides[axis];) x[axis--] = 0;
    }
  });
}

/** A chain on the ways to share `total` items among `bins`, in lexical order. */
export function amongBins(
  bins: number,
  total: number,
  rule: (x: number[], move: (rate: number, from: number, to: number) => void) => void,
): Chain {
  const share = (left: number, free: number): number[][] =>
    free === 1
      ? [[left]]
      : range(left + 1).flatMap((k) => share(left - k, free - 1).map((rest) => [k, ...rest]));
  const states = share(total, bins);
  const weights = range(bins).map((bin) => (total + 1) ** bin);
  const keys = states.map((x) => x.reduce((key, k, bin) => key + k * weights[bin], 0));
  const index = new Map(keys.map((key, i) => [key, i]));
  return fromLinks(states.length, (link) =>
    states.forEach((x, i) =>
      rule(
        x,
        (rate, from, to) =>
          x[from] > 0 && link(i, index.get(keys[i] - weights[from] + weights[to]) as number, rate),
      ),
    ),
  );
}

export const range = (length: number): number[] => Array.from({ length }, (_, k) => k);
export const sum = (x: number[]): number => x.reduce((a, b) => a + b, 0);
