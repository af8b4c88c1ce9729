import { InputError } from '../../base/errors';
import { byteSize } from '../../base/phrases';
import { identityOrder } from '../../matrix/vector';

const MOST_KEY_BYTES = 2 ** 31;
const DIGIT_BITS = 12;

/** Each step can be undone, so keys that agree in their hash and all but their last word are equal. */
function hashOf(keys: Int32Array, at: number, width: number): number {
  let hash = 0;
  for (let w = 0; w < width; w++) {
    const word = hash ^ keys[at + w];
    hash = Math.imul(word ^ (word >>> 16), 0x7feb352d);
    hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  }
  return hash ^ (hash >>> 16);
}

/** Numbers keys of `width` words in the order in which they are first seen. */
export class StateTable {
  size = 0;
  keys: Int32Array;
  /** Keeps the compiler from dropping the reads that warm the cache. */
  protected touched = 0;
  /** Pairs of a hash and a number plus 1, in the order of the hashes, so that growing reads in order. */
  private slots = new Int32Array(512);
  private shift = 24;

  constructor(readonly width: number) {
    this.keys = new Int32Array(192 * width);
  }

  /** The number of the first key of `keys`, or −1. */
  find(keys: Int32Array): number {
    return this.slots[this.slotOf(keys, 0, hashOf(keys, 0, this.width)) + 1] - 1;
  }

  /** The number of the first key of `keys`, which is added if it is new. */
  add(keys: Int32Array): number {
    return this.insert(keys, 0, hashOf(keys, 0, this.width));
  }

  /** Adds `count` keys, and puts their numbers in `out`, from `offset` on. */
  addAll(keys: Int32Array, count: number, out: Int32Array, offset: number): void {
    const { width, slots, shift } = this;
    for (let k = 0; k < count; k++) out[offset + k] = hashOf(keys, k * width, width);
    // Reads that wait for nothing miss the cache together, rather than one after another.
    let touched = 0;
    for (let k = offset; k < offset + count; k++) touched ^= slots[2 * (out[k] >>> shift)];
    this.touched = touched;
    for (let k = 0; k < count; k++) out[offset + k] = this.insert(keys, k * width, out[offset + k]);
  }

  /** The numbers of the keys, from the least key to the largest. Nothing can be looked up afterwards. */
  sortedOrder(): Int32Array {
    const { size, width, keys, slots } = this;
    // The slots have room for two arrays, and their pages have been touched already.
    let order: Int32Array = identityOrder(slots.subarray(0, size));
    let words: Int32Array = slots.subarray(size, 2 * size);
    let nextOrder: Int32Array = new Int32Array(size);
    let nextWords: Int32Array = new Int32Array(size);
    for (let w = width - 1; w >= 0; w--) {
      const varying = gatherWords(keys, width, w, order, words);
      const lowest = 31 - Math.clz32(varying & -varying);
      const bits = varying === 0 ? 0 : 32 - Math.clz32(varying) - lowest;
      const digit = Math.ceil(bits / Math.ceil(bits / DIGIT_BITS));
      for (let shift = lowest; shift < lowest + bits; shift += digit) {
        sortByDigit(shift, digit, words, order, nextWords, nextOrder);
        [order, words, nextOrder, nextWords] = [nextOrder, nextWords, order, words];
      }
    }
    return order;
  }

  /** True if the key at `at` is the one whose number plus 1 is `entry`. */
  private matches(entry: number, keys: Int32Array, at: number): boolean {
    const { width, keys: known } = this;
    const start = (entry - 1) * width;
    for (let w = 0; w < width - 1; w++) if (known[start + w] !== keys[at + w]) return false;
    return true;
  }

  /** The slot that holds the key, or the empty one where it belongs. */
  private slotOf(keys: Int32Array, at: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = 2 * (hash >>> this.shift); ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0 || (slots[slot] === hash && this.matches(entry, keys, at))) return slot;
    }
  }

  private insert(keys: Int32Array, at: number, hash: number): number {
    const { width, slots, keys: known } = this;
    const slot = this.slotOf(keys, at, hash);
    if (slots[slot + 1] !== 0) return slots[slot + 1] - 1;
    const index = this.size++;
    for (let w = 0; w < width; w++) known[index * width + w] = keys[at + w];
    slots[slot] = hash;
    slots[slot + 1] = this.size;
    if (this.size * width === known.length) this.grow();
    return index;
  }

  private grow(): void {
    if (2 * this.keys.byteLength > MOST_KEY_BYTES) {
      const problem = `The states take more than the limit of ${byteSize(MOST_KEY_BYTES)}.`;
      throw new InputError('TOO_LARGE', problem, 'Use fewer variables, or a smaller model.');
    }
    const keys = new Int32Array(2 * this.keys.length);
    keys.set(this.keys);
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const [mask, shift] = [slots.length - 1, --this.shift];
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = 2 * (old[from] >>> shift);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.keys = keys;
    this.slots = slots;
  }
}

/** Takes word w of the keys in this order, and returns the bits in which they differ. */
function gatherWords(
  keys: Int32Array,
  width: number,
  w: number,
  order: Int32Array,
  words: Int32Array,
): number {
  const first = keys[w];
  let varying = 0;
  for (let i = 0; i < order.length; i++) varying |= first ^ (words[i] = keys[order[i] * width + w]);
  return varying;
}

/** One pass of a radix sort. */
function sortByDigit(
  shift: number,
  bits: number,
  words: Int32Array,
  order: Int32Array,
  nextWords: Int32Array,
  nextOrder: Int32Array,
): void {
  const mask = (1 << bits) - 1;
  const starts = new Int32Array(mask + 2);
  for (let i = 0; i < words.length; i++) starts[((words[i] >>> shift) & mask) + 1]++;
  for (let digit = 0; digit <= mask; digit++) starts[digit + 1] += starts[digit];
  for (let i = 0; i < words.length; i++) {
    const slot = starts[(words[i] >>> shift) & mask]++;
    nextWords[slot] = words[i];
    nextOrder[slot] = order[i];
  }
}
