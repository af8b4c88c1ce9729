import { expect, it } from 'vitest';
import { classify, stationary } from '../../src';
import * as gallery from '../../src/models/gallery';
import { denseOf, expectRefusal } from '../support/chains';
import { relativeError } from '../support/exact';

const entries = (chain) => chain.toMatrix().data.length;
const normalised = (weights) => weights.map((w) => w / weights.reduce((a, b) => a + b));

it.each(Object.keys(gallery))('%s is irreducible at any size, and the same every time', (name) => {
  for (const size of name === 'kanban' ? [1, 2] : [3, 4, 9, undefined])
    expect(classify(gallery[name]({ size })).irreducible).toBe(true);
  expect(gallery[name]().toMatrix()).toEqual(gallery[name]().toMatrix());
  expectRefusal(() => gallery[name]({ size: 1e9 }), 'TOO_LARGE', /limit/);
  expectRefusal(() => gallery[name]({ size: 0 }), 'INVALID_OPTION', /`size` is 0/);
});

it('has the counts of Miller (2012), Tables 3.2, 3.4, 3.7 and 3.10', () => {
  expect(entries(gallery.lattice({ size: 64 })) + 4096).toBe(20224);
  expect(entries(gallery.tandem({ size: 64 }))).toBe(16129);
  expect(entries(gallery.reliability({ size: 64 }))).toBe(20224);
  const net = gallery.petri({ size: 22 });
  expect([net.size, entries(net)]).toEqual([4324, 24058]);
});

it('writes out the smallest tandem queue', () => {
  expect(denseOf(gallery.tandem({ size: 2 }))).toEqual([
    [-10, 0, 10, 0],
    [10, -20, 0, 10],
    [0, 11, -11, 0],
    [0, 0, 10, -10],
  ]);
});

it('gives the Petri net with one token the probabilities of Molloy (1982)', () => {
  const { distribution } = stationary(gallery.petri({ size: 1, rates: [2, 1, 1, 3, 2] }));
  expect(
    relativeError(
      distribution,
      [5, 8, 23, 2, 5].map((x) => x / 43),
    ),
  ).toBeLessThan(1e-14);
});

it('gives the reliability model a product of binomials', () => {
  const binomial = (odds) =>
    normalised([1, 4, 6, 4, 1].map((ways, working) => ways * odds ** working));
  const law = binomial(0.5 / 0.2).flatMap((a) => binomial(60 / 30).map((b) => a * b));
  expect(
    relativeError(stationary(gallery.reliability({ size: 5 })).distribution, law),
  ).toBeLessThan(1e-14);
});

it('gives a random walk probabilities in proportion to the degrees', () => {
  const law = normalised([1, 2, 1].flatMap((a) => [1, 2, 1].map((b) => 0.25 * a + b)));
  expect(
    relativeError(stationary(gallery.anisotropic({ size: 3, weight: 0.25 })).distribution, law),
  ).toBeLessThan(1e-14);
});
