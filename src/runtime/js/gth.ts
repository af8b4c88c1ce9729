// Dense GTH elimination in tiles. assembly/simd/gth.ts describes the layout.
import { accurateSum } from '../../../assembly/portable/exact';
import type { Doubles } from '../arrays';

/** Adds a product to two rows of a tile. Eight sums are as many as stay in registers. */
function updateHalfTile(
  front: Doubles,
  top: number,
  width: number,
  left: Doubles,
  lane: number,
  panel: Doubles,
  packed: number,
  count: number,
): void {
  const next = top + width;
  let a0 = front[top];
  let a1 = front[top + 1];
  let a2 = front[top + 2];
  let a3 = front[top + 3];
  let b0 = front[next];
  let b1 = front[next + 1];
  let b2 = front[next + 2];
  let b3 = front[next + 3];
  for (const end = packed + 4 * count; packed < end; packed += 4, lane += 4) {
    const a = left[lane];
    const b = left[lane + 1];
    let p = panel[packed];
    a0 += a * p;
    b0 += b * p;
    p = panel[packed + 1];
    a1 += a * p;
    b1 += b * p;
    p = panel[packed + 2];
    a2 += a * p;
    b2 += b * p;
    p = panel[packed + 3];
    a3 += a * p;
    b3 += b * p;
  }
  front[top] = a0;
  front[top + 1] = a1;
  front[top + 2] = a2;
  front[top + 3] = a3;
  front[next] = b0;
  front[next + 1] = b1;
  front[next + 2] = b2;
  front[next + 3] = b3;
}

/** Applies to a tile the `count` pivots that lie in its own columns, and packs its rates. */
function finishTile(
  front: Doubles,
  tile: number,
  width: number,
  left: Doubles,
  done: number,
  panel: Doubles,
  packed: number,
  count: number,
): void {
  for (let r = 0; r < 4; r++, tile += width) {
    for (let t = 0; t < Math.min(count, 4); t++) {
      const rate = (left[done + 4 * t + r] = front[tile + t]);
      for (let c = t + 1; c < 4; c++) front[tile + c] += rate * panel[packed + 4 * t + c];
    }
  }
}

/** Eliminates state k from the rest of its own strip of four rows, and returns its exit rate. */
function takePivot(
  front: Doubles,
  width: number,
  k: number,
  first: number,
  depth: number,
  panel: Doubles,
): number {
  const row = k * width;
  const exit = accurateSum(row + k + 1, row + width, front);
  for (let j = k + 1; j < width; j++) {
    panel[(j & ~3) * depth + 4 * (k - first) + (j & 3)] = front[row + j] /= exit;
  }
  for (let i = k + 1; i & 3; i++) {
    const below = i * width;
    const rate = front[below + k];
    for (let j = k + 1; j < width; j++) front[below + j] += rate * front[row + j];
  }
  return exit;
}

/**
 * Eliminates states `first` to `end` (at most PANEL) from rows `from` to `to`. All but `end` are
 * multiples of 4. The rows that hold the pivots must go first, in order; the others are
 * independent. `panel` has PANEL·width entries, and `left` 4·PANEL.
 */
export function eliminate(
  from: number,
  to: number,
  front: Doubles,
  width: number,
  first: number,
  end: number,
  pivots: Doubles,
  panel: Doubles,
  left: Doubles,
): void {
  const depth = end - first;
  for (let i = from; i < to; i += 4) {
    const known = Math.min(i, end);
    for (let j = first; j < width && known > first; j += 4) {
      const tile = i * width + j;
      const count = Math.min(j, known) - first;
      updateHalfTile(front, tile, width, left, 0, panel, j * depth, count);
      updateHalfTile(front, tile + 2 * width, width, left, 2, panel, j * depth, count);
      if (j >= known) continue;
      finishTile(front, tile, width, left, 4 * count, panel, j * depth + 4 * count, known - j);
    }
    for (let k = i; k < Math.min(i + 4, end); k++) {
      pivots[k] = takePivot(front, width, k, first, depth, panel);
    }
  }
}
