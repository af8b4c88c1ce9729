// A matrix as a flat list of edges. A loop over it has no branch to mispredict at the end of each
// short row, and it serves the transpose too, with `sources` and `targets` exchanged. The kernel
// `spread` multiplies and sweeps with it.
import type { Doubles, i32, Ints } from './types';

/** How many edges lead from a row in `from` … `to` to a later one of them. */
export function countRising(from: i32, to: i32, starts: Ints, columns: Ints): i32 {
  let count = 0;
  for (let i = from; i < to; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      count += (columns[k] > i ? 1 : 0) & (columns[k] < to ? 1 : 0);
    }
  }
  return count;
}

/**
 * Lists the edges out of rows `from` … `to`, each over its row's divisor, where the rows' own entries
 * lie: the `rising` ones in order, then those that leave the range, then the falling ones in
 * reverse. `places` gets the place of each entry in the list. Returns where the falling ones start.
 */
export function listEdges(
  from: i32,
  to: i32,
  rising: i32,
  starts: Ints,
  columns: Ints,
  rates: Doubles,
  divisors: Doubles,
  sources: Ints,
  targets: Ints,
  values: Doubles,
  places: Ints,
): i32 {
  let up = starts[from];
  let across = up + rising;
  let down = starts[to];
  for (let i = from; i < to; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const j = columns[k];
      const slot = j < from || j >= to ? across++ : j > i ? up++ : --down;
      places[k] = slot;
      sources[slot] = i;
      targets[slot] = j;
      values[slot] = rates[k] / divisors[i];
    }
  }
  return down;
}

/**
 * Carries the `images` of `aggregateFlows` over to two lists of edges: out[placesₖ] ← the place of
 * the coarse edge, or `inside` + the aggregate for an edge within one.
 */
export function placeImages(
  from: i32,
  to: i32,
  images: Ints,
  places: Ints,
  coarsePlaces: Ints,
  inside: i32,
  out: Ints,
): void {
  for (let k = from; k < to; k++) {
    out[places[k]] = images[k] < 0 ? inside + ~images[k] : coarsePlaces[images[k]];
  }
}
