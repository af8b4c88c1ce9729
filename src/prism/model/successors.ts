import { InputError } from '../../base/errors';
import { count } from '../../base/phrases';

/** The most words of keys that the successors of one state may fill. */
const MOST_WORDS = 2 ** 24;

/** The keys and weights of the states that moves lead to. */
export class Successors {
  count = 0;
  keys: Int32Array;
  weights = new Float64Array(1024);
  /** The key of the state that is being left. */
  readonly source: Int32Array;

  constructor(private readonly width: number) {
    this.keys = new Int32Array(this.weights.length * width);
    this.source = new Int32Array(width);
  }

  /** Adds a copy of the source, for an update to change. Returns where its key starts. */
  add(weight: number): number {
    if (this.count === this.weights.length) this.reserve(1);
    const { keys, source, width } = this;
    const at = this.count * width;
    for (let w = 0; w < width; w++) keys[at + w] = source[w];
    this.weights[this.count++] = weight;
    return at;
  }

  /**
   * Replaces the entries from `first` to `second`, and those after them, by all their pairs. Two
   * modules set different variables, so their changes to a key combine by exclusive or.
   */
  join(first: number, second: number): void {
    const end = this.count;
    const pairs = (second - first) * (end - second);
    // With one entry on the right, each pair can take the place of its left half.
    const isInPlace = end - second === 1;
    if (!isInPlace) this.reserve(pairs);
    const { keys, weights, source, width } = this;
    for (let a = first, slot = isInPlace ? first : end; a < second; a++) {
      for (let b = second; b < end; b++, slot++) {
        weights[slot] = weights[a] * weights[b];
        for (let w = 0; w < width; w++)
          keys[slot * width + w] = keys[a * width + w] ^ keys[b * width + w] ^ source[w];
      }
    }
    this.count = first + pairs;
    if (isInPlace) return;
    weights.copyWithin(first, end, end + pairs);
    keys.copyWithin(first * width, end * width, (end + pairs) * width);
  }

  private reserve(more: number): void {
    const { width } = this;
    const needed = this.count + more;
    if (needed <= this.weights.length) return;
    if (more * width > MOST_WORDS || this.count * width > 2 * MOST_WORDS) {
      const problem = `One state has more than ${count(Math.floor(MOST_WORDS / width))} successors.`;
      throw new InputError('TOO_LARGE', problem, 'Let fewer modules make random choices at once.');
    }
    const [keys, weights] = [new Int32Array(2 * needed * width), new Float64Array(2 * needed)];
    keys.set(this.keys);
    weights.set(this.weights);
    [this.keys, this.weights] = [keys, weights];
  }
}
