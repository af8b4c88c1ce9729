/** Uniform numbers in (0, 1), the same for the same seed: a Weyl sequence through an integer hash. */
export function seededRandom(seed: number): () => number {
  const state = Int32Array.of(Math.imul(seed, 0x2c1b3c6d));
  return () => {
    let z = (state[0] = (state[0] + 0x9e3779b9) | 0);
    z = Math.imul(z ^ (z >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return (((z ^ (z >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}
