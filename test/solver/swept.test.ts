import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ctmc } from '../../src';
import { findLaw } from '../../src/analyses/stationary/laws';
import { tandem } from '../../src/models/gallery';
import { check, readModel } from '../../src/prism';
import { withWorkspace } from '../../src/runtime/workspace';
import { StoredRates } from '../../src/solver/operators/stored';
import { arbitraryRates, BACKENDS, holds, randomRates } from '../support/chains';
import { distance, exactStationary, ratio, toIntegers } from '../support/exact';

/** The law by sweeps within 120 iterations, or nothing. */
function sweptLaw({ chain, options }, tolerance) {
  const request = { tolerance, options: { ...options, method: 'swept', maxIterations: 120 } };
  const law = findLaw(chain, chain.initial, request);
  return law.failure ? undefined : law;
}

describe.each(BACKENDS)('sweeps on %s', (backend) => {
  it('give a law within its bound of the exact one, or none', () => {
    let solved = 0;
    holds(40, arbitraryRates(9, 6), fc.nat(), (rates, start) => {
      const chain = ctmc(rates, { initial: start % rates.length });
      const law = sweptLaw({ chain, options: { backend } }, 1e-10);
      if (!law) return;
      solved++;
      expect(distance(law.distribution, exactStationary(rates))).toBeLessThanOrEqual(
        law.errorBound,
      );
      expect(law.errorBound).toBeLessThanOrEqual(1e-10);
    });
    expect(solved).toBeGreaterThan(30);
  });

  it('find a residual that cancels almost wholly, and a ceiling above it', () => {
    const [n, rates] = [8, randomRates(8, 0.6, 8, 3)];
    const chain = ctmc(rates);
    const x = sweptLaw({ chain, options: {} }, 1e-13).distribution;
    const [q, p] = [toIntegers(rates.flat()), toIntegers(x)];
    const flow = (i, j) => p.top[i] * q.top[i * n + j];
    withWorkspace(backend, (space) => {
      const [r, ceiling] = [space.doubles(n), space.doubles(n)];
      const generator = new StoredRates(space, chain.rates);
      generator.residual(space.copyDoubles(x), space.doubles(n), r, ceiling);
      for (let j = 0; j < n; j++) {
        const net = rates.reduce((sum, _, i) => sum + flow(i, j) - flow(j, i), 0n);
        const size = ratio(net < 0n ? -net : net, p.bottom * q.bottom);
        expect(r[j] / (net < 0n ? -size : size)).toBeCloseTo(1, 9);
        expect(ceiling[j]).toBeGreaterThanOrEqual(size);
      }
    });
  });
});

it('gives up on a chain that it cannot cross', () => {
  const chain = tandem({ size: 300 });
  expect(sweptLaw({ chain, options: {} }, 1e-8)).toBeUndefined();
});

// Independent parts, each of which is up with probability 2/3. The last may be lost for good.
it.each([
  ['irreducible', 2, (2 / 3) ** 2],
  ['with transient states', 0, 0],
])('solves a model of many variables that is %s', (_, repair, both) => {
  const part = (k) =>
    `module m${k} x${k}:[0..2] init 2; [] x${k}=2 -> 1:(x${k}'=0); [] x${k}<2 -> ${k < 9 ? 4 : 2 * repair}:(x${k}'=x${k}+1); [] x${k}=2 & ${repair}=0 -> 1:(x${k}'=1); endmodule`;
  const { chain } = readModel(`ctmc ${Array.from({ length: 10 }, (_, k) => part(k)).join('\n')}`);
  const { states, results } = check(chain, 'S=? [ x0=2 & x9=2 ]');
  expect(states).toBe(3 ** 10);
  expect(Math.abs(results[0].value - both)).toBeLessThanOrEqual(1e-6 * both);
});
