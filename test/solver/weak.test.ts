// Chains whose parts are held together by weak rates.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stationary } from '../../src';
import { gap, holds } from '../support/chains';
import { bumpy, gridEdges, reversible, stirred } from '../support/meshes';

it.each(['blocks', 'wells'])('%s is within its bound on tiles with weak borders', (method) => {
  holds(12, fc.integer({ min: 10, max: 30 }), fc.constantFrom(6, 9), (weakness, side) => {
    const tile = (i) => [i % 18, Math.floor(i / 18)].map((at) => Math.floor(at / side)).join();
    const conductance = (i, j) => (tile(i) === tile(j) ? 1 : 2 ** -weakness);
    const { chain, law } = reversible(18 * 18, gridEdges(18, 18), bumpy, conductance);
    const { distribution, errorBound } = stationary(chain, { method });
    expect(gap(distribution, law)).toBeLessThanOrEqual(errorBound + 1e-14);
  });
});

it('wells proves a chain whose barrier is 2⁻⁴⁰⁰ of its wells', () => {
  const weight = (i) => 2 ** (-100 * Math.min(i % 9, 8 - (i % 9)) - (i % 9 > 4));
  const { chain, law } = stirred([7, 7, 9], weight);
  const { distribution, errorBound } = stationary(chain, { method: 'wells' });
  expect(gap(distribution, law)).toBeLessThanOrEqual(errorBound + 1e-14);
});
