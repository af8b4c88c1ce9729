/** The least and the largest value of an integer variable. Both fit in 32 bits. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
}

/**
 * Where each variable of a state lies in a key of a few 32-bit words. Earlier variables take higher
 * bits, so that keys compare as their states do.
 */
export class Packing {
  /** The words in a key. */
  readonly width: number;
  readonly word: Int32Array;
  readonly shift: Int32Array;
  readonly mask: Int32Array;
  private readonly low: Int32Array;

  constructor(readonly bounds: readonly Bounds[]) {
    [this.word, this.shift, this.mask] = [0, 0, 0].map(() => new Int32Array(bounds.length));
    this.low = Int32Array.from(bounds, ({ low }) => low);
    let [word, free] = [0, 32];
    bounds.forEach(({ low, high }, k) => {
      const bits = 32 - Math.clz32(high - low);
      if (bits > free) [word, free] = [word + 1, 32];
      this.word[k] = word;
      this.shift[k] = (free -= bits) % 32;
      this.mask[k] = 2 ** bits - 1;
    });
    this.width = word + 1;
  }

  holds(values: ArrayLike<number>): boolean {
    const { bounds } = this;
    for (let k = 0; k < bounds.length; k++)
      if (!(values[k] >= bounds[k].low && values[k] <= bounds[k].high)) return false;
    return true;
  }

  /** Writes the key of `values`, which lie within the bounds, as key number `index` of `keys`. */
  pack(values: ArrayLike<number>, keys: Int32Array, index: number): void {
    const { width, word, shift, low } = this;
    const at = index * width;
    for (let w = 0; w < width; w++) keys[at + w] = 0;
    for (let k = 0; k < low.length; k++) keys[at + word[k]] |= (values[k] - low[k]) << shift[k];
  }

  unpack(keys: Int32Array, index: number, values: Record<number, number>): void {
    const { word, shift, mask, low } = this;
    const at = index * this.width;
    for (let k = 0; k < low.length; k++)
      values[k] = (((keys[at + word[k]] >>> shift[k]) & mask[k]) + low[k]) | 0;
  }
}
