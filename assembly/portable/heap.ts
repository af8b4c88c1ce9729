// A binary min-heap of integers in heap[0 … size).
import type { i32, Ints } from './types';

/** Adds `item`. The heap then has size + 1 items. */
export function heapPush(heap: Ints, size: i32, item: i32): void {
  let hole = size;
  while (hole > 0 && heap[(hole - 1) >> 1] > item) {
    heap[hole] = heap[(hole - 1) >> 1];
    hole = (hole - 1) >> 1;
  }
  heap[hole] = item;
}

/** Removes and returns the least item. The heap then has size − 1 items. */
export function heapPop(heap: Ints, size: i32): i32 {
  const least = heap[0];
  const item = heap[--size];
  let hole = 0;
  for (let child = 1; child < size; child = 2 * hole + 1) {
    if (child + 1 < size && heap[child + 1] < heap[child]) child++;
    if (heap[child] >= item) break;
    heap[hole] = heap[child];
    hole = child;
  }
  heap[hole] = item;
  return least;
}
