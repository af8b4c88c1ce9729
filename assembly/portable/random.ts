import type { Doubles, f64, i32 } from './types';

/** xᵢ ← a hash of i and `seed`, evenly spread between −0.5 and 0.5. */
export function fillScrambled(from: i32, to: i32, seed: i32, x: Doubles): void {
  for (let i = from; i < to; i++) {
    // Products stay below 2³¹, where both languages agree.
    let z = i + seed;
    z = ((z & 0xffff) * 0x6b43) ^ ((z >> 16) * 0x3d4d);
    z = (((z ^ (z >> 13)) & 0xffff) * 0x7a35) ^ ((z >> 16) * 0x5bd1);
    z = (((z ^ (z >> 15)) & 0xffff) * 0x4f1b) ^ ((z >> 16) * 0x2c1b);
    const bits: f64 = (z ^ (z >> 11)) & 0xfffff;
    x[i] = (bits + 0.5) / 1048576 - 0.5;
  }
}
