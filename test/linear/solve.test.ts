import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConvergenceError } from '../../src';
import { seededRandom } from '../../src/base/random';
import { readMatrixMarket } from '../../src/io/formats/matrix-market';
import { createSolver, solve } from '../../src/linear';
import { convectionDiffusion, jumpingDiffusion, poisson } from '../../src/models/gallery/linear';
import { expectRefusal } from '../support/chains';
import { dataPath, itWithData } from '../support/public-data';
import { floating, mapped, ones, randomVector, relativeDistance, thrownBy, times } from './systems';

const plate = poisson({ size: 20 });
const exact = randomVector(400);
const load = times(plate, exact);

function readPublic(name) {
  const bytes = readFileSync(dataPath(`matrix-market/${name}.mtx`));
  const { rows, width, starts, columns, values } = readMatrixMarket({
    name,
    bytes,
    notice() {},
  }).matrix;
  return { shape: [rows, width], indptr: starts, indices: columns, data: values };
}

describe('with no options', () => {
  it('finds the parabola that solves −u″ = 1', () => {
    const { x } = solve(poisson({ size: 999, dimensions: 1 }), ones(999));
    expect(
      relativeDistance(
        x,
        x.map((_, i) => ((i + 1) * (999 - i)) / 2),
      ),
    ).toBeLessThan(1e-8);
  });

  it.each([
    ['a small matrix', poisson({ size: 5 }), 'lu', 'none'],
    ['Poisson', poisson({ size: 12, dimensions: 3 }), 'cg', 'smoothed-aggregation'],
    ['a negative definite matrix', mapped(plate, (v) => -v), 'cg', 'smoothed-aggregation'],
    ['jumps', jumpingDiffusion({ size: 31 }), 'cg', 'ruge-stuben'],
    ['a flow', convectionDiffusion({ size: 31 }), 'fgmres', 'ruge-stuben'],
    ['a singular matrix', floating(plate), 'cg', 'smoothed-aggregation'],
  ])('suits the method to %s, and reports the true residual', (_, a, method, preconditioner) => {
    const b = times(a, randomVector(a.shape[0]));
    const before = structuredClone([a, b]);
    const result = solve(a, b);
    expect(result).toMatchObject({ method, preconditioner });
    expect(result.iterations).toBeLessThan(15);
    expect(result.residual).toBeLessThanOrEqual(1e-8);
    expect(result.residual).toBeCloseTo(relativeDistance(times(a, result.x), b), 14);
    expect([a, b]).toEqual(before);
  });

  it.each([
    [
      'a zero diagonal',
      mapped(plate, (v, i, j) => (i === j ? 0 : v * (1 + Math.sin(i + 2 * j) / 2))),
    ],
    ['an indefinite matrix', mapped(poisson({ size: 40 }), (v, i, j) => (i === j ? 1.3 : v))],
    ['a diagonal matrix', mapped(poisson({ size: 40 }), (_, i, j) => (i === j ? i + 1 : 0))],
    ['positive couplings', mapped(poisson({ size: 40 }), Math.abs)],
  ])('copes with %s', (_, a) => {
    const b = times(a, randomVector(a.shape[0]));
    expect(relativeDistance(times(a, solve(a, b).x), b)).toBeLessThan(1.01e-8);
  });

  it('copes with a graph that has no locality', () => {
    const [size, random] = [5000, seededRandom(3)];
    const [row, col, data] = [[], [], []];
    for (let k = 0; k < 4 * size; k++) {
      const [i, j] = [k % size, Math.floor(size * random())];
      row.push(i, j, i, j);
      col.push(i, j, j, i);
      data.push(1.125, 1.125, -1, -1);
    }
    const b = new Float64Array(size);
    row.forEach((i, k) => (b[i] += data[k]));
    expect(
      relativeDistance(solve({ shape: [size, size], row, col, data }, b).x, ones(size)),
    ).toBeLessThan(1e-6);
  });

  it('solves any small consistent system of integers, singular or not', () => {
    const entries = (length) =>
      fc.array(fc.integer({ min: -2, max: 2 }), { minLength: length, maxLength: length });
    const systems = fc
      .integer({ min: 1, max: 6 })
      .chain((n) => fc.tuple(fc.array(entries(n), { minLength: n, maxLength: n }), entries(n)));
    const apply = (rows, x) => rows.map((row) => row.reduce((sum, v, j) => sum + v * x[j], 0));
    const holds = ([rows, x]) => {
      const b = apply(rows, x);
      return apply(rows, solve(rows, b).x).every((value, i) => Math.abs(value - b[i]) < 1e-6);
    };
    fc.assert(fc.property(systems, holds), { seed: 1, numRuns: 500 });
  });

  it.each([
    [1e-200, 1e-190],
    [1e250, 1e200],
    [1, 1e-250],
  ])('is unmoved by scales of %d and %d', (ofA, ofB) => {
    const { x } = solve(
      mapped(plate, (v) => v * ofA),
      load.map((v) => v * ofB),
    );
    expect(
      relativeDistance(
        x.map((v) => v * (ofA / ofB)),
        exact,
      ),
    ).toBeLessThan(1e-6);
  });

  it('gives zero for a zero right-hand side', () => {
    expect(
      solve(
        [
          [0, 0],
          [1, 1],
        ],
        [0, 0],
        { guess: [1, 2] },
      ),
    ).toMatchObject({ x: new Float64Array(2), residual: 0, iterations: 0 });
  });

  it('gives the same answer on threads', () => {
    const a = poisson({ size: 400 });
    const x = randomVector(400 ** 2);
    expect(
      relativeDistance(solve(a, times(a, x), { threads: 3, tolerance: 1e-12 }).x, x),
    ).toBeLessThan(1e-8);
  });

  for (const name of [
    '494_bus',
    'gr_30_30',
    'orsirr_1',
    'pyamg_airfoil',
    'pyamg_bar',
    'pyamg_recirc_flow',
  ])
    itWithData(`reaches 1e-8 on ${name}`, () => {
      const a = readPublic(name);
      for (const b of [ones(a.shape[0]), times(a, ones(a.shape[0]))])
        expect(relativeDistance(times(a, solve(a, b).x), b)).toBeLessThan(1.01e-8);
    });
});

itWithData('rigid motions speed up an elastic bar', () => {
  const [a, modes] = [readPublic('pyamg_bar'), readPublic('pyamg_bar_B')];
  const nearNull = [0, 1, 2, 3, 4, 5].map((c) =>
    times(
      modes,
      ones(6).map((_, k) => Number(k === c)),
    ),
  );
  const steps = (options) => solve(a, ones(600), { method: 'multigrid', ...options }).iterations;
  expect(steps({ nearNull, blockSize: 3 })).toBeLessThan(0.6 * steps({}));
});

it('a near-null vector undoes a change of signs', () => {
  const signs = randomVector(1600).map(Math.sign);
  const a = mapped(poisson({ size: 40 }), (v, i, j) => v * signs[i] * signs[j]);
  expect(solve(a, signs, { nearNull: [signs, signs] }).iterations).toBeLessThan(15);
});

describe('failure', () => {
  it('GMRES(2) does not claim to solve the Hilbert matrix in 3 steps', () => {
    const hilbert = Array.from({ length: 48 }, (_, i) => ones(48).map((_, j) => 1 / (i + j + 1)));
    const error = thrownBy(() =>
      solve(hilbert, ones(48), { method: 'gmres', restart: 2, maxIterations: 3 }),
    );
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.result.iterations).toBe(3);
    expect(error.result.residual).toBeGreaterThan(0.01);
  });

  it.each([
    [
      [
        [1, 1],
        [1, 1],
      ],
      [1, 0],
      Math.SQRT1_2,
    ],
    [[[0]], [1], 1],
    [floating(plate), ones(400).fill(0, 200), Math.SQRT1_2],
  ])('an inconsistent system is named, with its least residual', (a, b, least) => {
    const error = thrownBy(() => solve(a, b));
    expect(error.message).toMatch(/singular.*outside its range/);
    expect(error.result.residual).toBeCloseTo(least, 6);
  });

  it.each([
    [[[1, 2]], [1], {}, 'INVALID_MATRIX', /square/],
    [[[1]], [1, 2], {}, 'INVALID_MATRIX', /b has 2 entries/],
    [[[1]], [NaN], {}, 'INVALID_MATRIX', /NaN at index 0/],
    [null, [1], {}, 'INVALID_MATRIX', /no known form/],
    [mapped(plate, (v, i) => (i === 7 ? NaN : v)), load, {}, 'INVALID_MATRIX', /Row 7/],
    [{ ...plate, indices: plate.indices.map((j) => j + 1) }, load, {}, 'INVALID_MATRIX', /is 400/],
    [[[1e-300]], [1e300], {}, 'INVALID_MATRIX', /range of doubles/],
    [
      [
        [0, 1],
        [1, 0],
      ],
      [1, 1],
      { method: 'jacobi' },
      'INVALID_MATRIX',
      /diagonal is 0/,
    ],
    [
      [
        [1, 1],
        [0, 1],
      ],
      [1, 1],
      { method: 'cg' },
      'INVALID_MATRIX',
      /not symmetric/,
    ],
    [plate, load, { method: 'de-zeeuw', grid: [10, 40] }, 'INVALID_MATRIX', /not neighbours/],
    [plate, load, { method: 'geometric' }, 'INVALID_OPTION', /`grid` is missing/],
    [plate, load, { grid: [3, 3] }, 'INVALID_OPTION', /3 × 3/],
    [plate, load, { method: 'amli' }, 'INVALID_OPTION', /only a preconditioner/],
    [plate, load, { cycle: 'W' }, 'INVALID_OPTION', /no effect on auto/],
    [plate, load, { nearNull: [[1]] }, 'INVALID_OPTION', /`nearNull` vector 0/],
    [plate, load, { preconditioner: (r) => r.slice() }, 'INVALID_OPTION', /second argument/],
    [{ size: 1, apply: (_, y) => y.fill(NaN) }, [1], {}, 'INVALID_OPTION', /`apply` gave NaN/],
    [{ size: 1, apply() {} }, [1], { method: 'lu' }, 'INVALID_OPTION', /no entries/],
  ])('refuses bad input %#', (a, b, options, code, message) => {
    expectRefusal(() => solve(a, b, options), code, message);
  });
});

describe("the user's own parts", () => {
  it.each(['auto', 'cg', 'gmres', 'bicgstab'])('%s takes an operator', (method) => {
    const { x } = solve({ size: 400, apply: (v, y) => y.set(times(plate, v)) }, load, { method });
    expect(relativeDistance(x, exact)).toBeLessThan(1e-5);
  });

  it('flexible GMRES takes a preconditioner that is not linear', () => {
    const preconditioner = (r, z) => z.set(solve(plate, r, { method: 'cg', tolerance: 0.1 }).x);
    const result = solve(plate, load, { preconditioner });
    expect(result).toMatchObject({ method: 'fgmres', preconditioner: 'custom' });
    expect(result.iterations).toBeLessThanOrEqual(9);
  });
});

describe('a solver', () => {
  it.each(['wasm', 'js'])('sets up once on %s', (backend) => {
    const phases = new Set();
    const solver = createSolver(plate, { backend });
    for (const seed of [1, 2, 3]) {
      const x = randomVector(400, seed);
      const result = solver.solve(times(plate, x), {
        tolerance: 1e-12,
        onProgress: ({ phase }) => phases.add(phase),
      });
      expect(relativeDistance(result.x, x)).toBeLessThan(1e-9);
    }
    expect([...phases]).toEqual(['solve']);
    expect(solver.solve(load, { guess: exact }).iterations).toBe(0);
  });

  it('survives a failure and a cancellation', () => {
    const a = floating(plate);
    const solver = createSolver(a);
    expect(() => solver.solve(ones(400))).toThrow(ConvergenceError);
    const controller = new AbortController();
    const cancelled = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(thrownBy(() => solver.solve(times(a, exact), cancelled)).code).toBe('ABORTED');
    expect(solver.solve(times(a, exact)).method).toBe('cg');
  });
});
