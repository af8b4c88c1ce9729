// Products and sweeps with a matrix N of links, which ../link-table.ts describes.
// `outgoing` is 1 if a row of N lists the rates out of a state, and 0 if it lists those into it.
// `spare` holds two of the longest block.
import type { Doubles, Ints } from '../arrays';
import * as table from '../../../assembly/portable/link-table';

// Constants of this module are folded into the loops, and imported ones are not.
const { BLOCK_FIELDS, EARLIER, LATER, LINK_FIELDS, OFFSET, OTHER, OWN, OWN_LATER, SCALE, TAIL } =
  table;
const { FRESH_SWEEP, RETURN_SWEEP, WHOLE_SWEEP } = table;

/** Σ values·x in one row of a tail, for the block of x that begins at `source`. */
function tailRow(
  row: number,
  tail: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  source: number,
): number {
  const slice = tail + (row >> 2);
  let sum = 0;
  for (let k = starts[slice] + (row & 3), end = starts[slice + 1]; k < end; k += 4)
    sum += values[k] * x[source + columns[k]];
  return sum;
}

/** The same, with each entry of x scaled. */
function scaledRow(
  row: number,
  tail: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  source: number,
  scales: Doubles,
  scale: number,
  outgoing: number,
): number {
  if (tail < 0) return scales[scale + row] * x[source + row];
  if (outgoing) return scales[scale + row] * tailRow(row, tail, starts, columns, values, x, source);
  const slice = tail + (row >> 2);
  let sum = 0;
  for (let k = starts[slice] + (row & 3), end = starts[slice + 1]; k < end; k += 4)
    sum += values[k] * scales[scale + columns[k]] * x[source + columns[k]];
  return sum;
}

/** y ← y + weight·T·x, between the blocks that begin at `source` and `target`. */
function addTail(
  length: number,
  weight: number,
  tail: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  source: number,
  y: Doubles,
  target: number,
): void {
  let i = 0;
  for (let k = starts[tail]; i + 3 < length; i += 4) {
    const end = starts[tail + (i >> 2) + 1];
    if (k === end) continue;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (; k < end; k += 4) {
      a += values[k] * x[source + columns[k]];
      b += values[k + 1] * x[source + columns[k + 1]];
      c += values[k + 2] * x[source + columns[k + 2]];
      d += values[k + 3] * x[source + columns[k + 3]];
    }
    y[target + i] += weight * a;
    y[target + i + 1] += weight * b;
    y[target + i + 2] += weight * c;
    y[target + i + 3] += weight * d;
  }
  for (; i < length; i++)
    y[target + i] += weight * tailRow(i, tail, starts, columns, values, x, source);
}

function addLinks(
  first: number,
  end: number,
  blocks: Ints,
  links: Ints,
  weights: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  scales: Doubles,
  outgoing: number,
  length: number,
  sign: number,
  x: Doubles,
  y: Doubles,
  target: number,
): void {
  // Identities wait until there are four, so that y is read and written once for all of them.
  let waiting = 0;
  let [a, b, c, p, q, r] = [0, 0, 0, 0, 0, 0];
  for (let link = first; link < end; link++) {
    const source = blocks[links[link * LINK_FIELDS + OTHER] * BLOCK_FIELDS + OFFSET];
    const weight = sign * weights[link];
    const tail = links[link * LINK_FIELDS + TAIL];
    const scale = links[link * LINK_FIELDS + SCALE];
    if (scale >= 0) {
      for (let i = 0; i < length; i++)
        y[target + i] +=
          weight * scaledRow(i, tail, starts, columns, values, x, source, scales, scale, outgoing);
    } else if (tail >= 0) {
      addTail(length, weight, tail, starts, columns, values, x, source, y, target);
    } else if (++waiting < 4) {
      c = b;
      r = q;
      b = a;
      q = p;
      a = weight;
      p = source;
    } else {
      for (let i = 0; i < length; i++)
        y[target + i] += a * x[p + i] + b * x[q + i] + (c * x[r + i] + weight * x[source + i]);
      waiting = 0;
    }
  }
  if (waiting === 1) for (let i = 0; i < length; i++) y[target + i] += a * x[p + i];
  if (waiting === 2) for (let i = 0; i < length; i++) y[target + i] += a * x[p + i] + b * x[q + i];
  if (waiting === 3)
    for (let i = 0; i < length; i++) y[target + i] += a * x[p + i] + b * x[q + i] + c * x[r + i];
}

/** y ← y + sign·N·x in one block of `length` rows, over the links from `first` to `end`. */
export function addKroneckerLinks(
  first: number,
  end: number,
  blocks: Ints,
  links: Ints,
  weights: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  scales: Doubles,
  outgoing: number,
  _spare: Doubles,
  length: number,
  sign: number,
  x: Doubles,
  y: Doubles,
): void {
  addLinks(
    first,
    end,
    blocks,
    links,
    weights,
    starts,
    columns,
    values,
    scales,
    outgoing,
    length,
    sign,
    x,
    y,
    0,
  );
}

/** y ← diagonal∘x + sign·N·x, in the blocks from `from` to `to` */
export function multiplyKronecker(
  from: number,
  to: number,
  blocks: Ints,
  links: Ints,
  weights: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  scales: Doubles,
  outgoing: number,
  _spare: Doubles,
  diagonal: Doubles,
  sign: number,
  x: Doubles,
  y: Doubles,
): void {
  const matrix = [blocks, links, weights, starts, columns, values, scales, outgoing] as const;
  for (let record = from * BLOCK_FIELDS; record < to * BLOCK_FIELDS; record += BLOCK_FIELDS) {
    const offset = blocks[record + OFFSET];
    const end = blocks[record + BLOCK_FIELDS + OFFSET];
    for (let i = offset; i < end; i++) y[i] = diagonal[i] * x[i];
    const last = blocks[record + BLOCK_FIELDS + EARLIER];
    addLinks(blocks[record + EARLIER], last, ...matrix, end - offset, sign, x, y, offset);
  }
}

/**
 * One SOR sweep of the given `kind` for (diagonal − N)·x = b, over the blocks from `from` to `to`,
 * backward if `step` is −1. Only the links to the rows just done need go row by row.
 */
export function sweepKronecker(
  from: number,
  to: number,
  blocks: Ints,
  links: Ints,
  weights: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  scales: Doubles,
  outgoing: number,
  spare: Doubles,
  step: number,
  kind: number,
  omega: number,
  diagonal: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  const matrix = [blocks, links, weights, starts, columns, values, scales, outgoing] as const;
  const keep = kind === RETURN_SWEEP ? 2 - omega : 1 - omega;
  for (let place = from; place < to; place++) {
    const record = (step > 0 ? place : from + to - 1 - place) * BLOCK_FIELDS;
    const offset = blocks[record + OFFSET];
    const length = blocks[record + BLOCK_FIELDS + OFFSET] - offset;
    const near = blocks[record + (step > 0 ? OWN : OWN_LATER)];
    const far = blocks[record + (step > 0 ? OWN_LATER : LATER)];
    for (let i = 0; i < length; i++) spare[i] = kind === RETURN_SWEEP ? 0 : b[offset + i];
    if (kind === FRESH_SWEEP) x.fill(0, offset, offset + length);
    if (step > 0 || kind === WHOLE_SWEEP)
      addLinks(blocks[record + EARLIER], near, ...matrix, length, 1, x, spare, 0);
    if (step < 0 || kind === WHOLE_SWEEP)
      addLinks(far, blocks[record + BLOCK_FIELDS + EARLIER], ...matrix, length, 1, x, spare, 0);
    for (let i = step > 0 ? 0 : length - 1, left = length; left > 0; i += step, left--) {
      let sum = spare[i];
      for (let link = near; link < far; link++) {
        const tail = links[link * LINK_FIELDS + TAIL];
        const scale = links[link * LINK_FIELDS + SCALE];
        const part =
          scale < 0
            ? tailRow(i, tail, starts, columns, values, x, offset)
            : scaledRow(i, tail, starts, columns, values, x, offset, scales, scale, outgoing);
        sum += weights[link] * part;
      }
      x[offset + i] = keep * x[offset + i] + (omega / diagonal[offset + i]) * sum;
    }
  }
}
