// Neighbourhood aggregation on a graph whose edges run both ways, and the interpolation that it
// gives for a matrix D − N. `core` holds the aggregate of each point so far, or −1.
import type { Doubles, f64, i32, Ints } from './types';

/** Makes an aggregate of each neighbourhood that is still whole. Returns the new `count`. */
export function seedAggregates(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  count: i32,
  core: Ints,
): i32 {
  for (let i = from; i < to; i++) {
    if (core[i] >= 0) continue;
    const end = starts[i + 1];
    let k = starts[i];
    while (k < end && core[columns[k]] < 0) k++;
    if (k < end) continue;
    for (k = starts[i]; k < end; k++) core[columns[k]] = count;
    core[i] = count++;
  }
  return count;
}

/** Puts each other point in the first aggregate with most of its neighbours. `votes` are zeros. */
export function joinAggregates(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  core: Ints,
  votes: Ints,
  partOf: Ints,
): void {
  for (let i = from; i < to; i++) {
    let chosen = core[i];
    if (chosen < 0) {
      const end = starts[i + 1];
      for (let k = starts[i], most = 0; k < end; k++) {
        const part = core[columns[k]];
        if (part < 0) continue;
        votes[part] += 1;
        if (votes[part] < most || (votes[part] === most && part > chosen)) continue;
        most = votes[part];
        chosen = part;
      }
      for (let k = starts[i]; k < end; k++) if (core[columns[k]] >= 0) votes[core[columns[k]]] = 0;
    }
    partOf[i] = chosen;
  }
}

/**
 * For the strong couplings S of each row: the largest, and the diagonal D̂ that gives D̂ − S the row
 * sums of D − N. Where that is too small to divide by, D stands in.
 */
export function lumpWeak(
  from: i32,
  to: i32,
  starts: Ints,
  values: Doubles,
  diagonal: Doubles,
  sStarts: Ints,
  sValues: Doubles,
  largest: Doubles,
  lumped: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum = diagonal[i];
    let most: f64 = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum -= values[k];
    for (let k = sStarts[i], end = sStarts[i + 1]; k < end; k++) {
      sum += sValues[k];
      if (sValues[k] > most) most = sValues[k];
    }
    largest[i] = most;
    lumped[i] = sum > 0.1 * diagonal[i] ? sum : diagonal[i];
  }
}

/** Appends these rows to a graph, with the couplings that are strong for their column as well. */
export function selectMutual(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  threshold: f64,
  largest: Doubles,
  outStarts: Ints,
  outColumns: Ints,
): void {
  for (let i = from, used = outStarts[from]; i < to; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      outColumns[used] = columns[k];
      used += values[k] >= threshold * largest[columns[k]] ? 1 : 0;
    }
    outStarts[i + 1] = used;
  }
}

/**
 * lengths[i + 1] ← the aggregates that point i and its neighbours are in. `seen` has an entry for
 * the part −1, which is no aggregate, and then for each. It arrives as zeros.
 */
export function countNearAggregates(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  partOf: Ints,
  seen: Ints,
  lengths: Ints,
): void {
  for (let i = from; i < to; i++) {
    let count = partOf[i] < 0 ? 0 : 1;
    seen[partOf[i] + 1] = i + 1;
    seen[0] = i + 1;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const place = partOf[columns[k]] + 1;
      count += seen[place] === i + 1 ? 0 : 1;
      seen[place] = i + 1;
    }
    lengths[i + 1] = count;
  }
}

/**
 * Rows of (I − ω·D̂⁻¹·(D̂ − S))·T, where T is 1 on each aggregate. `slots` has an entry for each
 * aggregate, and arrives as zeros.
 */
export function smoothAggregates(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  lumped: Doubles,
  omega: f64,
  partOf: Ints,
  slots: Ints,
  outStarts: Ints,
  outColumns: Ints,
  outValues: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const first = outStarts[i];
    const end = starts[i + 1];
    const scale: f64 = omega / lumped[i];
    let used = first;
    if (partOf[i] >= 0) {
      outColumns[used] = partOf[i];
      outValues[used++] = end > starts[i] ? 1 - omega : 1;
      slots[partOf[i]] = used;
    }
    for (let k = starts[i]; k < end; k++) {
      const part = partOf[columns[k]];
      if (part < 0) continue;
      const after = slots[part];
      if (after > first && after <= used) {
        outValues[after - 1] += scale * values[k];
      } else {
        outColumns[used] = part;
        outValues[used++] = scale * values[k];
        slots[part] = used;
      }
    }
  }
}
