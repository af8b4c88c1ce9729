// Multifrontal GTH. ../front-table.ts describes the table of fronts and the factors.
import {
  BORDER_SIZE,
  BORDER_START,
  CHILD,
  FACTOR_START,
  FIELDS,
  FIRST,
  PANEL,
  PIVOTS,
  SIBLING,
  UPDATE_START,
} from '../../../assembly/portable/front-table';
import type { Doubles, Ints } from '../arrays';
import { frontWidth, storedEntries } from '../front-sizes';
import { eliminate } from './gth';

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

const shortEntries = (factor: Doubles): Int32Array =>
  new Int32Array(factor.buffer, factor.byteOffset, 2 * factor.length);

/** The leading 32 bits of a double, rounded. */
function shorten(value: number): number {
  bits.setFloat64(0, value);
  return bits.getInt32(0) + (bits.getUint32(4) >>> 31);
}

/** The short entries of front `f`, as doubles. */
function widened(factor: Doubles, table: Ints, f: number): Float64Array {
  const start = table[f * FIELDS + FACTOR_START];
  const count = storedEntries(table[f * FIELDS + PIVOTS], table[f * FIELDS + BORDER_SIZE]);
  bits.setInt32(4, 0);
  return Float64Array.from(shortEntries(factor).subarray(start, start + count), (entry) => {
    bits.setInt32(0, entry);
    return bits.getFloat64(0);
  });
}

/** Fills `front` with the rates of its pivots and the updates of its children. */
export function assembleFront(
  f: number,
  table: Ints,
  borders: Ints,
  order: Ints,
  position: Ints,
  outStarts: Ints,
  outColumns: Ints,
  outValues: Doubles,
  inStarts: Ints,
  inColumns: Ints,
  inValues: Doubles,
  updates: Doubles,
  stack: Doubles,
  front: Doubles,
  local: Ints,
  slots: Ints,
): void {
  const first = table[f * FIELDS + FIRST];
  const count = table[f * FIELDS + PIVOTS];
  const border = table[f * FIELDS + BORDER_START];
  const width = frontWidth(table, f);
  front.fill(0, 0, width * width);
  for (let k = 0; k < count; k++) local[first + k] = k;
  for (let b = 0; b < table[f * FIELDS + BORDER_SIZE]; b++) local[borders[border + b]] = count + b;
  for (let k = 0; k < count; k++) {
    const state = order[first + k];
    for (let t = outStarts[state], end = outStarts[state + 1]; t < end; t++) {
      const j = position[outColumns[t]];
      if (j >= first) front[k * width + local[j]] = outValues[t];
    }
    for (let t = inStarts[state], end = inStarts[state + 1]; t < end; t++) {
      const i = position[inColumns[t]];
      if (i >= first + count) front[local[i] * width + k] = inValues[t];
    }
  }
  for (let c = table[f * FIELDS + CHILD]; c >= 0; c = table[c * FIELDS + SIBLING]) {
    const size = table[c * FIELDS + BORDER_SIZE];
    const states = table[c * FIELDS + BORDER_START];
    for (let b = 0; b < size; b++) slots[b] = local[borders[states + b]];
    const start = table[c * FIELDS + UPDATE_START];
    const source = start < 0 ? stack : updates;
    for (let a = 0, update = start < 0 ? ~start : start; a < size; a++, update += size) {
      const row = slots[a] * width;
      for (let b = 0; b < size; b++) front[row + slots[b]] += source[update + b];
    }
  }
}

/**
 * Copies an eliminated front into the factors, and its border's rates into `updates`. If the two
 * factors are one array, it gets the lower.
 */
export function storeFront(
  f: number,
  table: Ints,
  front: Doubles,
  lower: Doubles,
  upper: Doubles,
  short: number,
  updates: Doubles,
  stack: Doubles,
): void {
  const count = table[f * FIELDS + PIVOTS];
  const size = count + table[f * FIELDS + BORDER_SIZE];
  const width = frontWidth(table, f);
  const [lowers, uppers] = short ? [shortEntries(lower), shortEntries(upper)] : [lower, upper];
  for (let k = 0, slot = table[f * FIELDS + FACTOR_START]; k < count; k++) {
    for (let j = k + 1; j < size; j++, slot++) {
      const out = front[k * width + j];
      const into = front[j * width + k];
      uppers[slot] = short ? shorten(out) : out;
      lowers[slot] = short ? shorten(into) : into;
    }
  }
  const start = table[f * FIELDS + UPDATE_START];
  const target = start < 0 ? stack : updates;
  for (let i = count, slot = start < 0 ? ~start : start; i < size; i++) {
    for (let j = count; j < size; j++) target[slot++] = front[i * width + j];
  }
}

/** Assembles, eliminates and stores fronts `from` to `to`. */
export function factorFronts(
  from: number,
  to: number,
  table: Ints,
  borders: Ints,
  order: Ints,
  position: Ints,
  outStarts: Ints,
  outColumns: Ints,
  outValues: Doubles,
  inStarts: Ints,
  inColumns: Ints,
  inValues: Doubles,
  updates: Doubles,
  stack: Doubles,
  front: Doubles,
  local: Ints,
  slots: Ints,
  panel: Doubles,
  left: Doubles,
  lower: Doubles,
  upper: Doubles,
  short: number,
  pivots: Doubles,
): void {
  const outgoing = [outStarts, outColumns, outValues] as const;
  const incoming = [inStarts, inColumns, inValues] as const;
  for (let f = from; f < to; f++) {
    assembleFront(
      f,
      table,
      borders,
      order,
      position,
      ...outgoing,
      ...incoming,
      updates,
      stack,
      front,
      local,
      slots,
    );
    const width = frontWidth(table, f);
    const count = table[f * FIELDS + PIVOTS];
    const exits = pivots.subarray(table[f * FIELDS + FIRST]);
    for (let k = 0; k < count; k += PANEL) {
      eliminate(k, width, front, width, k, Math.min(k + PANEL, count), exits, panel, left);
    }
    storeFront(f, table, front, lower, upper, short, updates, stack);
  }
}

/** For each pivot k in order: xₖ ← xₖ / divisorₖ, then xⱼ ← xⱼ + factorₖⱼ·xₖ for later j. */
export function forwardFronts(
  from: number,
  to: number,
  table: Ints,
  borders: Ints,
  factor: Doubles,
  short: number,
  divisors: Doubles,
  x: Doubles,
  dense: Doubles,
): void {
  for (let f = from; f < to; f++) {
    const first = table[f * FIELDS + FIRST];
    const count = table[f * FIELDS + PIVOTS];
    const size = count + table[f * FIELDS + BORDER_SIZE];
    const border = table[f * FIELDS + BORDER_START] - count;
    for (let k = 0; k < size; k++) dense[k] = x[k < count ? first + k : borders[border + k]];
    const lines = short ? widened(factor, table, f) : factor;
    for (let k = 0, slot = short ? 0 : table[f * FIELDS + FACTOR_START]; k < count; k++) {
      const value = (x[first + k] = dense[k] / divisors[first + k]);
      for (let j = k + 1; j < size; j++) dense[j] += value * lines[slot++];
    }
    for (let k = count; k < size; k++) x[borders[border + k]] = dense[k];
  }
}

/** For each pivot k in reverse: xₖ ← (xₖ + Σ factorₖⱼ·xⱼ over later j) / divisorₖ. */
export function backwardFronts(
  from: number,
  to: number,
  table: Ints,
  borders: Ints,
  factor: Doubles,
  short: number,
  divisors: Doubles,
  x: Doubles,
  dense: Doubles,
): void {
  for (let f = to - 1; f >= from; f--) {
    const first = table[f * FIELDS + FIRST];
    const count = table[f * FIELDS + PIVOTS];
    const size = count + table[f * FIELDS + BORDER_SIZE];
    const border = table[f * FIELDS + BORDER_START] - count;
    for (let k = count; k < size; k++) dense[k] = x[borders[border + k]];
    const lines = short ? widened(factor, table, f) : factor;
    let slot = (short ? 0 : table[f * FIELDS + FACTOR_START]) + storedEntries(count, size - count);
    for (let k = count - 1; k >= 0; k--) {
      let sum = x[first + k];
      for (let j = size - 1; j > k; j--) sum += lines[--slot] * dense[j];
      x[first + k] = dense[k] = sum / divisors[first + k];
    }
  }
}
