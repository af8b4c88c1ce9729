import fc from 'fast-check';
import { expect, it } from 'vitest';
import { classify, ctmc, dtmc } from '../../src';
import { seededRandom } from '../../src/base/random';
import { holds, square } from '../support/chains';

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));

/** From the definitions, by boolean powers of the matrix. */
function bruteForce(P) {
  const n = P.length;
  const states = P.map((_, i) => i);
  const periods = P.map(() => 0);
  const reaches = square(n, (i, j) => i === j);
  for (let steps = 1, power = structuredClone(reaches); steps <= 3 * n; steps++) {
    power = square(n, (i, j) => states.some((k) => power[i][k] && P[k][j] > 0));
    for (const i of states) {
      if (power[i][i]) periods[i] = gcd(periods[i], steps);
      for (const j of states) reaches[i][j] ||= power[i][j];
    }
  }
  return states
    .map((i) => states.filter((j) => reaches[i][j] && reaches[j][i]))
    .filter(([first], i) => first === i)
    .map((own) => ({
      states: own,
      closed: reaches[own[0]].filter(Boolean).length === own.length,
      period: periods[own[0]],
    }));
}

it('agrees with the definitions on random graphs', () => {
  holds(300, fc.integer({ min: 1, max: 9 }), fc.nat(), (n, seed) => {
    const random = seededRandom(seed);
    const counts = square(n, (i, j) => Number(random() < (i === j ? 0.05 : 1.3 / n)));
    counts.forEach((row) => row.includes(1) || (row[Math.floor(random() * n)] = 1));
    const classes = bruteForce(counts);
    expect(classify(dtmc(counts, { normalize: true }))).toEqual({
      irreducible: classes.length === 1,
      classes,
    });
  });
});

it('does not take a diagonal of exactly 1 for absorbing', () => {
  expect(
    classify(
      dtmc([
        [1, 1e-31],
        [3e-31, 1],
      ]),
    ).irreducible,
  ).toBe(true);
});

it('gives a CTMC no period', () => {
  expect(
    classify(
      ctmc([
        [0, 1],
        [1, 0],
      ]),
    ).classes[0].period,
  ).toBe(1);
});

it('follows a cycle of a million states', () => {
  const n = 1e6;
  const row = new Int32Array(n).map((_, i) => i);
  const ring = dtmc({
    shape: [n, n],
    row,
    col: row.map((i) => (i + 1) % n),
    data: new Float64Array(n).fill(1),
  });
  expect(classify(ring).classes.map(({ period }) => period)).toEqual([n]);
});
