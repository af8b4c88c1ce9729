// Kronecker products in twice the precision. Each rate is high + low, as a vector is. Results
// are added to the sums that flows.ts describes.
import { productError, sumError } from './exact';
import { BLOCK_FIELDS, EARLIER, LINK_FIELDS, OFFSET, OTHER, TAIL } from './link-table';
import type { Doubles, f64, i32, Ints } from './types';

/** Adds N·(high + low) in the blocks from `from` to `to`, for links without scales. */
export function addLinkFlows(
  from: i32,
  to: i32,
  blocks: Ints,
  links: Ints,
  weights: Doubles,
  weightLows: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  valueLows: Doubles,
  high: Doubles,
  low: Doubles,
  sum: Doubles,
  error: Doubles,
  size: Doubles,
): void {
  for (let record = from * BLOCK_FIELDS; record < to * BLOCK_FIELDS; record += BLOCK_FIELDS) {
    const offset = blocks[record + OFFSET];
    const length = blocks[record + BLOCK_FIELDS + OFFSET] - offset;
    const last = blocks[record + BLOCK_FIELDS + EARLIER];
    for (let link = blocks[record + EARLIER]; link < last; link++) {
      const source = blocks[links[link * LINK_FIELDS + OTHER] * BLOCK_FIELDS + OFFSET];
      const tail = links[link * LINK_FIELDS + TAIL];
      const weight: f64 = weights[link];
      const weightLow: f64 = weightLows[link];
      for (let i = 0; i < length; i++) {
        let part: f64 = 0;
        let partLow: f64 = 0;
        let partSize: f64 = 0;
        if (tail < 0) {
          part = high[source + i];
          partLow = low[source + i];
          partSize = Math.abs(part);
        } else {
          const end = starts[tail + (i >> 2) + 1];
          let k = starts[tail + (i >> 2)] + (i & 3);
          if (k >= end) continue;
          for (; k < end; k += 4) {
            const j = source + columns[k];
            const term: f64 = values[k] * high[j];
            const next: f64 = part + term;
            partLow +=
              productError(values[k], high[j], term) +
              sumError(part, term, next) +
              (values[k] * low[j] + valueLows[k] * high[j]);
            partSize += Math.abs(term);
            part = next;
          }
        }
        const flow: f64 = weight * part;
        const total: f64 = sum[offset + i] + flow;
        error[offset + i] +=
          productError(weight, part, flow) +
          sumError(sum[offset + i], flow, total) +
          (weight * partLow + weightLow * part);
        size[offset + i] += weight * partSize;
        sum[offset + i] = total;
      }
    }
  }
}

/** `shuffleStep` in twice the precision. */
export function shuffleStepExactly(
  from: i32,
  to: i32,
  first: i32,
  end: i32,
  right: i32,
  rows: i32,
  width: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  high: Doubles,
  low: Doubles,
  outHigh: Doubles,
  outLow: Doubles,
): void {
  for (let left = from; left < to; left++) {
    for (let i = 0; i < rows; i++) {
      for (let r = first; r < end; r++) {
        let sum: f64 = 0;
        let error: f64 = 0;
        for (let k = starts[i]; k < starts[i + 1]; k++) {
          const j = (left * width + columns[k]) * right + r;
          const term: f64 = values[k] * high[j];
          const next: f64 = sum + term;
          error +=
            productError(values[k], high[j], term) + sumError(sum, term, next) + values[k] * low[j];
          sum = next;
        }
        const place = (left * rows + i) * right + r;
        outHigh[place] = sum + error;
        outLow[place] = sumError(sum, error, sum + error);
      }
    }
  }
}

/** y[a·count + b] ← x[outer[a] + inner[b]], for a from `from` to `to` */
export function pickStates(
  from: i32,
  to: i32,
  outer: Ints,
  inner: Ints,
  count: i32,
  x: Doubles,
  y: Doubles,
): void {
  for (let a = from; a < to; a++) {
    const base = outer[a];
    for (let b = 0; b < count; b++) y[a * count + b] = x[base + inner[b]];
  }
}

/** y[outer[a] + inner[b]] grows by weight·x[a·count + b], for a from `from` to `to` */
export function addToStates(
  from: i32,
  to: i32,
  outer: Ints,
  inner: Ints,
  count: i32,
  weight: f64,
  x: Doubles,
  y: Doubles,
): void {
  for (let a = from; a < to; a++) {
    const base = outer[a];
    for (let b = 0; b < count; b++) y[base + inner[b]] += weight * x[a * count + b];
  }
}

/** `addToStates` in twice the precision. */
export function addToStatesExactly(
  from: i32,
  to: i32,
  outer: Ints,
  inner: Ints,
  count: i32,
  weight: f64,
  high: Doubles,
  low: Doubles,
  sum: Doubles,
  error: Doubles,
): void {
  for (let a = from; a < to; a++) {
    for (let b = 0; b < count; b++) {
      const i = outer[a] + inner[b];
      const j = a * count + b;
      const flow: f64 = weight * high[j];
      const next: f64 = sum[i] + flow;
      error[i] +=
        productError(weight, high[j], flow) + sumError(sum[i], flow, next) + weight * low[j];
      sum[i] = next;
    }
  }
}
