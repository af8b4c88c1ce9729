import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random';
import { makeResident } from '../../src/matrix/csr';
import { readMatrix } from '../../src/matrix/input';
import { withWorkspace } from '../../src/runtime/workspace';
import { StoredRates } from '../../src/solver/operators/stored';
import { arbitraryRates, BACKENDS, holds } from '../support/chains';
import { exactStationary, ratio, toDoubles, toIntegers } from '../support/exact';
import {
  integerMatrix,
  integerVector,
  splitOf,
  times,
  transposed,
  vector,
} from '../support/matrices';
import * as reference from '../../src/runtime/js';

const plain = (x) => Array.from(x, (each) => each + 0);
const sum = (x) => x.reduce((a, b) => a + b, 0);

it('has the same kernels, with the same number of arguments, in both back ends', () => {
  withWorkspace('wasm', ({ wasm }) => {
    const arities = (kernels) =>
      Object.fromEntries(Object.entries(kernels).map(([name, f]) => [name, f.length]));
    expect(arities(wasm.exports)).toEqual(arities(reference));
  });
});

describe.each(BACKENDS)('%s kernels', (backend) => {
  it('combine vectors of every short length, and touch nothing outside the range', () => {
    for (let n = 0; n < 12; n++) {
      withWorkspace(backend, (space) => {
        const { kernels } = space;
        const [a, b, c] = [1, 2, 3].map((seed) => integerVector(n + 2, seed));
        const [x, y, w] = [a, b, c].map((each) => vector(space, each));
        const inside = (formula) => a.map((_, i) => (i >= 1 && i <= n ? formula(i) + 0 : 0));
        const output = (call) => {
          const z = space.doubles(n + 2);
          call(z);
          return plain(z);
        };
        expect(output((z) => kernels.fill(1, n + 1, 7, z))).toEqual(inside(() => 7));
        expect(output((z) => kernels.scale(1, n + 1, 3, x, z))).toEqual(inside((i) => 3 * a[i]));
        expect(output((z) => kernels.multiplyEach(1, n + 1, x, y, z))).toEqual(
          inside((i) => a[i] * b[i]),
        );
        expect(output((z) => kernels.combine(1, n + 1, 2, x, -3, y, z))).toEqual(
          inside((i) => 2 * a[i] - 3 * b[i]),
        );
        expect(output((z) => kernels.addTwo(1, n + 1, w, 2, x, 5, y, z))).toEqual(
          inside((i) => c[i] + 2 * a[i] + 5 * b[i]),
        );
        expect(kernels.dot(1, n + 1, x, y)).toBe(sum(inside((i) => a[i] * b[i])));
        expect(kernels.norm1(1, n + 1, x)).toBe(sum(inside((i) => Math.abs(a[i]))));
        expect(kernels.axpyDot(1, n + 1, 2, x, y, y)).toBe(
          sum(inside((i) => (b[i] + 2 * a[i]) ** 2)),
        );
      });
    }
  });

  it('keep what plain sums lose', () => {
    withWorkspace(backend, (space) => {
      expect(
        space.kernels.accurateSum(0, 7, vector(space, [1e20, 1, 3, 1e19, -1e20, 5, -1e19])),
      ).toBe(9);
      const [high, low] = [vector(space, [1]), vector(space, [0])];
      space.kernels.accumulate(0, 1, 2, vector(space, [2 ** -80]), high, low);
      expect([high[0], low[0]]).toEqual([1, 2 ** -79]);
    });
  });

  it('multiply by a sparse matrix and by its transpose', () => {
    holds(
      60,
      fc.integer({ min: 1, max: 23 }),
      fc.constantFrom(0, 0.2, 1),
      fc.nat(),
      (n, density, seed) =>
        withWorkspace(backend, (space) => {
          const [A, x] = [integerMatrix(n, density, seed), integerVector(n, seed)];
          const [matrix, input, y] = [splitOf(space, A), vector(space, x), space.doubles(n)];
          const { starts, columns, values } = makeResident(space, readMatrix(A));
          space.kernels.multiply(0, n, starts, columns, values, input, y);
          expect(plain(y)).toEqual(times(A, x));
          matrix.applyTransposed(input, y);
          expect(plain(y)).toEqual(times(transposed(A), x));
          matrix.apply(input, y);
          expect(plain(y)).toEqual(times(A, x));
        }),
    );
  });

  it('bound the exact residual from above, and tightly, where it cancels', () => {
    holds(60, arbitraryRates(9, 12), (rows) =>
      withWorkspace(backend, (space) => {
        const n = rows.length;
        const random = seededRandom(n);
        const high = toDoubles(exactStationary(rows));
        const low = high.map((x) => x * 1e-17 * (random() - 0.5));
        const [r, ceiling] = [space.doubles(n), space.doubles(n)];
        new StoredRates(space, readMatrix(rows)).residual(
          vector(space, high),
          vector(space, low),
          r,
          ceiling,
        );
        const [q, x] = [toIntegers(rows.flat()), toIntegers([...high, ...low])];
        const flow = (i, j) => (x.top[i] + x.top[n + i]) * q.top[i * n + j];
        for (let j = 0; j < n; j++) {
          const exact = ratio(
            rows.reduce((net, _, i) => net + flow(i, j) - flow(j, i), 0n),
            q.bottom * x.bottom,
          );
          const outflow = high[j] * sum(rows[j]);
          expect(Math.abs(r[j] - exact)).toBeLessThan(1e-29 * outflow);
          expect(ceiling[j]).toBeGreaterThanOrEqual(Math.abs(exact));
          expect(ceiling[j]).toBeLessThan(Math.abs(exact) + 1e-27 * outflow);
        }
      }),
    );
  });
});
