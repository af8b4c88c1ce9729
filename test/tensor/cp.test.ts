import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { laplacian } from '../../bench/tensors';
import { seededRandom } from '../../src/base/random';
import { readNpy } from '../../src/io/formats/numpy/npy';
import { cp } from '../../src/tensor';
import { dataPath, itWithData } from '../support/public-data';
import {
  BORDER,
  column,
  cosine,
  denseFrom,
  inner,
  randomComponents,
  recovery,
  smooth,
  sparseFrom,
  tabulated,
  times,
  trueError,
} from './planted';

const METHODS = ['auto', 'als', 'multigrid'];

describe.each(METHODS)('%s', (method) => {
  it.each([
    ['dense', [12, 9, 14], 1],
    ['dense', [8, 7, 9, 6], 1],
    ['sparse', [30, 25, 28], 0.2],
    ['sparse', [14, 12, 13, 11], 0.25],
  ])('recovers planted factors of a %s %j tensor', (kind, shape, filled) => {
    const planted = randomComponents(shape, 3, 7, filled);
    const dense = denseFrom(planted);
    const tensor = kind === 'dense' ? dense : sparseFrom(dense);
    for (const backend of ['wasm', 'js']) {
      const result = cp(tensor, {
        rank: 3,
        method,
        backend,
        starts: 4,
        tolerance: 1e-12,
      });
      expect(result).toMatchObject({ converged: true, backend, cancelling: [] });
      expect(recovery(planted, result)).toBeGreaterThan(1 - 1e-12);
      expect(trueError(dense, result)).toBeLessThan(1e-9);
    }
  });

  it('reaches the error of the truncated SVD on a matrix', () => {
    // The singular values of the second difference are 2 − 2cos(kπ/13).
    const squares = Array.from(
      { length: 12 },
      (_, k) => (2 - 2 * Math.cos(((k + 1) * Math.PI) / 13)) ** 2,
    );
    const total = (list) => list.reduce((a, b) => a + b);
    const { relativeError } = cp(laplacian(2, 12), { rank: 3, method });
    expect(relativeError).toBeCloseTo(Math.sqrt(total(squares.slice(0, 9)) / total(squares)), 10);
  });

  it.each([
    ['a constant tensor', tabulated([9, 9, 9], () => 2), 3],
    ['a single entry', tabulated([12, 12, 12], (i, j, k) => +(i === 3 && j === 5 && k === 0)), 4],
    ['more components than entries', tabulated([2, 1, 2], (i, _, k) => 1 + i * k), 7],
  ])('fits %s, whose normal equations are singular', (_, tensor, rank) => {
    const result = cp(tensor, { rank, method });
    expect(result.converged).toBe(true);
    expect(trueError(tensor, result)).toBeLessThan(1e-7);
  });

  it('returns sorted weights, unit columns and the true error for any small tensor', () => {
    const shapes = fc
      .array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 4 })
      .filter((shape) => times(shape) < 400);
    const check = (shape, rank, filled, seed) => {
      const random = seededRandom(seed);
      const dense = tabulated(shape, (...place) =>
        random() < filled || !place.some(Boolean) ? random() - 0.5 : 0,
      );
      const result = cp(sparseFrom(dense), { rank, method, seed, maxIterations: 12 });
      expect([...result.weights]).toEqual([...result.weights].sort((a, b) => b - a));
      for (const factor of result.factors)
        for (let r = 0; r < rank; r++) expect(Math.hypot(...column(factor, r))).toBeCloseTo(1, 12);
      expect(result.relativeError).toBeCloseTo(trueError(dense, result), 6);
      expect(result.relativeError).toBeLessThanOrEqual(1);
      expect(result.converged).toBe(result.gradientNorm <= 1e-8);
    };
    const property = fc.property(
      shapes,
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom(0.05, 1),
      fc.nat(),
      check,
    );
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  it('is never worse than an earlier iterate, where the entries span twenty decades', () => {
    // From 345 on, the first sweep leaves components that cancel to a thousandth.
    for (const seed of [0, 1, 2, 3, 4, 5, 6, 7, 81, 345, 509, 734, 999, 1059]) {
      const random = seededRandom(seed);
      const wide = tabulated([7, 6, 7], () => (random() < 0.04 ? 10 ** (-20 * random()) : 0));
      const options = { rank: 3 + (seed % 4), method, seed, tolerance: 1e-14 };
      let least = 1;
      for (const maxIterations of [1, 2, 3, 4, 6, 12]) {
        const error = trueError(wide, cp(wide, { ...options, maxIterations }));
        expect(error).toBeLessThan(least + (method === 'multigrid' ? 1e-6 : 1e-9));
        least = Math.min(least, error);
      }
    }
  });

  it('reports components that diverge and cancel', () => {
    const result = cp(BORDER, { rank: 2, method, tolerance: 1e-12 });
    expect(result).toMatchObject({ converged: false, cancelling: [[0, 1]] });
    expect(result.weights[1]).toBeGreaterThan(Math.sqrt(3));
  });

  it('reports progress, and can be cancelled', () => {
    const controller = new AbortController();
    const onProgress = ({ iteration }) => iteration === 2 && controller.abort();
    expect(() =>
      cp(smooth([12, 12, 12]), { rank: 3, method, onProgress, signal: controller.signal }),
    ).toThrow(expect.objectContaining({ code: 'ABORTED' }));
  });

  itWithData('finds the concentrations of three amino acids', () => {
    const read = (name) => readNpy(name, readFileSync(dataPath(`tensors/${name}.npy`)));
    const centred = (list) =>
      list.map((value) => value - list.reduce((a, b) => a + b) / list.length);
    const { factors } = cp(read('amino'), { rank: 3, method });
    for (const acid of [0, 1, 2]) {
      const truth = centred(column(read('amino_concentrations'), acid));
      expect(
        Math.max(...[0, 1, 2].map((r) => cosine(truth, centred(column(factors[0], r))))),
      ).toBeGreaterThan(0.99);
    }
  });
});

describe('multigrid', () => {
  it.each([true, false])(
    'reaches the fit of ALS in a few cycles (full multigrid: %s)',
    (fullMultigrid) => {
      const tensor = smooth([30, 30, 30]);
      const als = cp(tensor, { rank: 3, method: 'als', tolerance: 1e-11 });
      const result = cp(tensor, { rank: 3, method: 'multigrid', tolerance: 1e-11, fullMultigrid });
      expect(result.converged).toBe(true);
      expect(result.iterations).toBeLessThanOrEqual(15);
      expect(als.iterations).toBeGreaterThan(300);
      result.weights.forEach((weight, r) => expect(weight).toBeCloseTo(als.weights[r], 6));
    },
  );

  it('returns to the best set-up cycle if later ones leave it', () => {
    for (let seed = 0; seed < 12; seed++) {
      const random = seededRandom(seed);
      const noise = tabulated([9, 7, 8], () => random() - 0.5);
      const errors = [1, 2, 3, 4, 5].map(
        (maxIterations) =>
          cp(noise, { rank: 2, method: 'multigrid', seed, maxIterations }).relativeError,
      );
      errors.slice(1).forEach((error, k) => expect(error).toBeLessThan(errors[k] + 1e-12));
    }
  });

  it('converges on the sparse Laplacian', () => {
    const result = cp(laplacian(4, 20), { rank: 4, method: 'multigrid' });
    expect(result.converged).toBe(true);
    expect(result.iterations).toBeLessThan(100);
  });

  it('refuses scattered entries that would multiply on the coarse levels', () => {
    const shape = new Array(20).fill(10);
    const tensor = { shape, coords: shape.map(() => [3]), data: [1] };
    expect(() => cp(tensor, { rank: 1, method: 'multigrid' })).toThrow("Use `method: 'als'`");
  });

  it('is chosen where ALS is slow and the tensor is smooth, and only there', () => {
    expect(cp(smooth([40, 40, 40]), { rank: 3, tolerance: 1e-12 })).toMatchObject({
      method: 'multigrid',
      converged: true,
    });
    expect(cp(smooth([40, 40, 40]), { rank: 1 }).method).toBe('als');
    const heard = new Set();
    const onProgress = ({ method }) => heard.add(method);
    const random = seededRandom(1);
    const noise = cp(
      tabulated([30, 30, 30], () => random() - 0.5),
      { rank: 6, maxIterations: 400, onProgress },
    );
    expect([noise.iterations, ...heard]).toEqual([400, 'als']);
  });
});

describe('a fit', () => {
  const tensor = denseFrom(randomComponents([6, 5, 4], 2, 1));

  it('depends on the seed alone, and leaves its input unchanged', () => {
    const data = Float64Array.from(tensor.data);
    const fit = (seed) => cp({ shape: tensor.shape, data }, { rank: 2, seed, maxIterations: 2 });
    expect(fit(5)).toEqual(fit(5));
    expect(fit(5).weights).not.toEqual(fit(6).weights);
    expect(fit(5)).toMatchObject({ converged: false, iterations: 2 });
    expect([...data]).toEqual(tensor.data);
  });

  it.each([1e-300, 1e300])('is the same at the scale %d', (scale) => {
    const plain = cp(tensor, { rank: 2 });
    const scaled = cp({ ...tensor, data: tensor.data.map((value) => value * scale) }, { rank: 2 });
    expect(scaled.iterations).toBe(plain.iterations);
    expect(scaled.weights[1] / scale).toBeCloseTo(plain.weights[1], 10);
  });

  it('keeps the best of several starts', () => {
    // Each entry of a diagonal tensor is a local optimum at rank 1.
    const diagonal = tabulated([6, 6, 6], (i, j, k) => (i === j && j === k ? 10 + i : 0));
    const weights = (starts) =>
      [1, 2, 3, 4, 5].map((seed) => Math.round(cp(diagonal, { rank: 1, seed, starts }).weights[0]));
    expect(Math.min(...weights(1))).toBeLessThan(15);
    expect(weights(30)).toEqual([15, 15, 15, 15, 15]);
  });

  it('of a zero tensor has zero weights', () => {
    const cancelled = {
      shape: [9, 9],
      coords: [
        [1, 1],
        [2, 2],
      ],
      data: [3, -3],
    };
    for (const zero of [
      tabulated([2, 3, 2], () => 0),
      { shape: [4, 4], coords: [[], []], data: [] },
      cancelled,
    ]) {
      const result = cp(zero, { rank: 2 });
      expect(result).toMatchObject({
        weights: new Float64Array(2),
        relativeError: 0,
        converged: true,
      });
      expect(inner(result.factors[0].data, result.factors[0].data)).toBe(2);
    }
  });

  it('adds up repeated entries of a tensor with 10¹⁵ cells', () => {
    const coords = [[7, 7, 99_999], [0, 0, 0], BigInt64Array.of(5n, 5n, 5n)];
    const { weights, factors } = cp(
      { shape: [1e5, 1e5, 1e5], coords, data: [1, 2, -4] },
      { rank: 1 },
    );
    expect(weights[0]).toBeCloseTo(5, 12);
    expect(factors[0].data[99_999]).toBeCloseTo(-0.8, 12);
  });

  it('finds a lone entry in ten long modes, where a random start barely meets it', () => {
    const shape = new Array(10).fill(5000);
    const { weights } = cp({ shape, coords: shape.map((_, n) => [n]), data: [3] }, { rank: 1 });
    expect(weights[0]).toBeCloseTo(3, 12);
  });

  it('is the same on two threads', () => {
    const random = seededRandom(4);
    const list = (length, most) => Float64Array.from({ length }, () => Math.floor(most * random()));
    const sparse = {
      shape: [300, 300, 300],
      coords: [0, 1, 2].map(() => list(2e5, 300)),
      data: list(2e5, 9),
    };
    for (const large of [{ shape: [70, 50, 61], data: list(213_500, 9) }, sparse]) {
      const [one, two] = [1, 2].map((threads) => cp(large, { rank: 3, threads, maxIterations: 5 }));
      one.weights.forEach((weight, r) => expect(two.weights[r] / weight).toBeCloseTo(1, 9));
    }
  });
});
