/*
 * Nested dissection by level structures (George and Liu, 1978), with each separator then thinned.
 *
 * `order` is cut into ranges. The one that starts at p ends at ends[p]. It is a part that is still
 * to be split if below[p] < 0, and otherwise a front, whose descendants start at below[p]. The
 * marks of a part's vertices are 0 and those of all separators are TAKEN, so a search never leaves
 * its part, and different parts can be split at the same time.
 */
import { searchBreadthFirst } from './graph';
import type { f64, i32, Ints } from './types';

export const TAKEN: i32 = 0x7fffffff;
const NEAR: i32 = TAKEN - 3;
const FAR: i32 = TAKEN - 2;
const BETWEEN: i32 = TAKEN - 1;

/** A part up to this size is eliminated as a dense block. */
export const LEAF: i32 = 12;
/** From these sizes on, a better separator saves more work than it takes to find. */
const CAREFUL: i32 = 400;
const SEARCHED_TWICE: i32 = 2000;
const THINNING_ROUNDS: i32 = 6;

/** The position in `queue` of the level that cuts it best: few vertices, and even sides. */
function bestLevel(first: i32, end: i32, marks: Ints, queue: Ints): i32 {
  const size = end - first;
  let best = first + (size >> 1);
  while (best > first && marks[queue[best - 1]] === marks[queue[best]]) best--;
  let least: f64 = Infinity;
  for (let p = first + (size >> 2); p < end - (size >> 2);) {
    const next = levelEnd(p, end, marks, queue);
    const near: f64 = p - first;
    const far: f64 = end - next;
    const width: f64 = next - p;
    const whole = marks[queue[p - 1]] !== marks[queue[p]];
    if (whole && end - next >= size >> 2 && width < least * near * far) {
      least = width / (near * far);
      best = p;
    }
    p = next;
  }
  return best;
}

function levelEnd(p: i32, end: i32, marks: Ints, queue: Ints): i32 {
  const level = marks[queue[p]];
  while (p < end && marks[queue[p]] === level) p++;
  return p;
}

/** The width of the best level, over the product of the sizes of its sides. */
function cutCost(first: i32, end: i32, marks: Ints, queue: Ints): f64 {
  const cut = bestLevel(first, end, marks, queue);
  const next = levelEnd(cut, end, marks, queue);
  const near: f64 = cut - first + 1;
  const far: f64 = end - next + 1;
  const width: f64 = next - cut;
  return width / (near * far);
}

/**
 * Moves vertices of the separator in list[first … first + count) to the side `gaining`, at most
 * `most` of them. One may go if at most `pulled` (0 or 1) of its neighbours lie on the other side,
 * and that neighbour takes its place. Returns the new count.
 */
function shift(
  first: i32,
  count: i32,
  gaining: i32,
  pulled: i32,
  most: i32,
  starts: Ints,
  columns: Ints,
  marks: Ints,
  list: Ints,
): i32 {
  const losing = NEAR + FAR - gaining;
  for (let before = -1; most !== before;) {
    before = most;
    for (let p = first; p < first + count && most > 0; p++) {
      const vertex = list[p];
      let across = 0;
      let neighbour = 0;
      for (let k = starts[vertex], end = starts[vertex + 1]; k < end && across <= pulled; k++) {
        if (marks[columns[k]] !== losing) continue;
        across++;
        neighbour = columns[k];
      }
      if (across > pulled || count + across === 1) continue;
      marks[vertex] = gaining;
      most--;
      if (across === 0) {
        list[p] = list[first + --count];
        p--;
      } else {
        marks[neighbour] = BETWEEN;
        list[p] = neighbour;
      }
    }
    // Each further pass must be paid for, or a long separator that unzips takes quadratic time.
    if (most !== before) most -= count >> 3;
    if (pulled === 0 || most <= 0) break;
  }
  return count;
}

function addPart(first: i32, end: i32, ends: Ints, below: Ints): void {
  if (end === first) return;
  ends[first] = end;
  below[first] = end - first <= LEAF ? first : -1;
}

/** Makes each connected component of a part, the first of which is in the queue, a part. */
function splitComponents(
  first: i32,
  reached: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  order: Ints,
  ends: Ints,
  below: Ints,
  marks: Ints,
  queue: Ints,
): void {
  addPart(first, reached, ends, below);
  for (let p = first; reached < end; p++) {
    if (marks[order[p]] !== 0) continue;
    const next = searchBreadthFirst(order[p], 1, reached, end, starts, columns, marks, queue);
    addPart(reached, next, ends, below);
    reached = next;
  }
  for (let p = first; p < end; p++) {
    order[p] = queue[p];
    marks[queue[p]] = 0;
  }
}

/** Searches again from the last vertex reached, and goes back if the first search cut clearly better. */
function searchFromFarEnd(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  marks: Ints,
  queue: Ints,
): void {
  const origin = queue[first];
  const before = cutCost(first, end, marks, queue);
  searchBreadthFirst(
    queue[end - 1],
    marks[queue[end - 1]] + 1,
    first,
    end,
    starts,
    columns,
    marks,
    queue,
  );
  if (cutCost(first, end, marks, queue) <= 1.05 * before) return;
  searchBreadthFirst(origin, marks[queue[end - 1]] + 1, first, end, starts, columns, marks, queue);
}

/** Marks the vertices in the queue NEAR, FAR or BETWEEN, and returns how many are BETWEEN. */
function separate(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  list: Ints,
  marks: Ints,
  queue: Ints,
): i32 {
  const size = end - first;
  const cut = bestLevel(first, end, marks, queue);
  const next = levelEnd(cut, end, marks, queue);
  for (let p = first; p < end; p++) marks[queue[p]] = p < cut ? NEAR : p < next ? BETWEEN : FAR;
  for (let p = cut; p < next; p++) list[first + p - cut] = queue[p];
  // No side grows past seven eighths of the part, which keeps the depth logarithmic.
  const room = size - (size >> 3) - (cut - first);
  let count = shift(first, next - cut, NEAR, 0, room, starts, columns, marks, list);
  if (size < CAREFUL || 4 * (next - cut) > size) return count;
  for (let round = 0; round < THINNING_ROUNDS; round++) {
    const gaining = (cut - first < end - next ? round : round + 1) & 1 ? FAR : NEAR;
    const most = 4 * count < size >> 5 ? 4 * count : size >> 5;
    count = shift(first, count, gaining, 1, most, starts, columns, marks, list);
  }
  return count;
}

function split(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  order: Ints,
  ends: Ints,
  below: Ints,
  marks: Ints,
  queue: Ints,
): void {
  const reached = searchBreadthFirst(order[first], 1, first, end, starts, columns, marks, queue);
  if (reached < end) {
    splitComponents(first, reached, end, starts, columns, order, ends, below, marks, queue);
    return;
  }
  if (end - first >= SEARCHED_TWICE) searchFromFarEnd(first, end, starts, columns, marks, queue);
  const cut = end - separate(first, end, starts, columns, order, marks, queue);
  // Each side starts with a vertex beside the separator, so that its own cut runs across this one.
  let middle = first;
  for (let p = end - 1; p >= first; p--) if (marks[queue[p]] === NEAR) order[middle++] = queue[p];
  for (let p = first, far = middle, between = cut; p < end; p++) {
    const vertex = queue[p];
    const side = marks[vertex];
    if (side === FAR) order[far++] = vertex;
    else if (side === BETWEEN) order[between++] = vertex;
    marks[vertex] = side === BETWEEN ? TAKEN : 0;
  }
  addPart(first, middle, ends, below);
  addPart(middle, cut, ends, below);
  ends[cut] = end;
  below[cut] = first;
}

/** Splits the parts in order[first … end) until none has more than `largest` vertices. */
export function dissect(
  first: i32,
  end: i32,
  largest: i32,
  starts: Ints,
  columns: Ints,
  order: Ints,
  ends: Ints,
  below: Ints,
  marks: Ints,
  queue: Ints,
): void {
  for (let p = first; p < end;) {
    if (below[p] >= 0 || ends[p] - p <= largest) p = ends[p];
    else split(p, ends[p], starts, columns, order, ends, below, marks, queue);
  }
}
