import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bicg } from '../../src/numerics/krylov/bicg';
import { bicgstab } from '../../src/numerics/krylov/bicgstab';
import { cgs } from '../../src/numerics/krylov/cgs';
import { gmres } from '../../src/numerics/krylov/gmres';
import { qmr } from '../../src/numerics/krylov/qmr';
import { Monitor } from '../../src/numerics/monitor';
import { ilu0, ilut } from '../../src/numerics/preconditioners/ilu';
import { diagonal, multiple, sorSplitting } from '../../src/numerics/preconditioners/splitting';
import { jacobi, richardson, sor } from '../../src/numerics/relaxation';
import { solverFor, transposedSystem } from '../../src/numerics/system';
import { withWorkspace } from '../../src/runtime/workspace';
import { BACKENDS, gap, holds, square } from '../support/chains';
import {
  integerMatrix,
  integerVector,
  quietRun,
  splitOf,
  times,
  transposed,
  vector,
} from '../support/matrices';

const METHODS = { gmres: gmres(30), 'gmres(3)': gmres(3), bicgstab, cgs, bicg, qmr };
const threshold = (dropTolerance, fill, pivoting) => (A) =>
  ilut(A, { dropTolerance, fill, pivoting }, quietRun());
const identity = (A) => multiple(A.space, 1);
const jacobiOf = (A) => diagonal(A.space, A.diagonal);
const sorSweep = (A, weight) =>
  sorSplitting((transposed, { omega, backward }, b, x) => {
    sor(transposed ? A.transposed() : A, omega, backward ? 'backward' : 'forward')(b, x.fill(0), 1);
  }, weight);
const PRECONDITIONERS = {
  identity,
  diagonal: jacobiOf,
  sor: (A) => sorSweep(A, 1.1),
  ilu0,
  ilut: threshold(0.01, 1, 0),
  ilutp: threshold(0.01, 1, 1),
};

function monitorFor(reduction, maxIterations = 500, patience = 100) {
  const monitor = new Monitor(quietRun(), 'solve', { maxIterations, patience });
  monitor.aim(reduction);
  return monitor;
}

function solve(system, method, b, monitor) {
  const x = system.space.doubles(b.length);
  solverFor(method, system)(vector(system.space, b), x, monitor);
  return x;
}

/** Checks that the preconditioner inverts M, and that its transpose inverts Mᵀ. */
function expectInverse(space, preconditioner, M) {
  const x = integerVector(M.length, 5);
  const z = space.doubles(M.length);
  preconditioner.solve(vector(space, times(M, x)), z);
  expect(gap(z, x)).toBeLessThan(1e-10);
  preconditioner.solveTransposed(vector(space, times(transposed(M), x)), z);
  expect(gap(z, x)).toBeLessThan(1e-10);
}

/** The product of the factors that textbook elimination gives when it drops all fill. */
function noFillProduct(A) {
  const F = A.map((row) => [...row]);
  F.forEach((row, i) => {
    for (let k = 0; k < i; k++) {
      row[k] /= F[k][k];
      for (let j = k + 1; j < A.length; j++) if (A[i][j] !== 0) row[j] -= row[k] * F[k][j];
    }
  });
  return square(A.length, (i, j) =>
    F.reduce((sum, row, k) => (k > i || k > j ? sum : sum + (k === i ? 1 : F[i][k]) * row[j]), 0),
  );
}

describe.each(BACKENDS)('on %s', (backend) => {
  const pairs = Object.keys(METHODS).flatMap((m) =>
    Object.keys(PRECONDITIONERS).map((p) => [m, p]),
  );
  it.each(pairs)('%s with %s solves a system and its transpose', (method, name) => {
    withWorkspace(backend, (space) => {
      const [A, x] = [integerMatrix(61, 0.1, 3), integerVector(61, 4)];
      const operator = splitOf(space, A);
      const system = { space, operator, preconditioner: PRECONDITIONERS[name](operator) };
      for (const [each, M] of [
        [system, A],
        [transposedSystem(system), transposed(A)],
      ]) {
        const monitor = monitorFor(1e-12);
        expect(gap(solve(each, METHODS[method], times(M, x), monitor), x)).toBeLessThan(1e-8);
        expect(monitor.outcome).toBe('converged');
      }
    });
  });

  it.each(['gmres', 'bicgstab', 'cgs', 'bicg', 'qmr'])(
    '%s needs one step for each distinct eigenvalue',
    (method) => {
      withWorkspace(backend, (space) => {
        const operator = splitOf(
          space,
          square(40, (i, j) => (i === j ? 1 + (i % 4) : 0)),
        );
        const monitor = monitorFor(1e-10);
        solve(
          { space, operator, preconditioner: identity(operator) },
          METHODS[method],
          integerVector(40, 1),
          monitor,
        );
        expect(monitor).toMatchObject({ outcome: 'converged', iterations: 4 });
      });
    },
  );

  it('each preconditioner inverts the matrix that defines it', () => {
    holds(30, fc.integer({ min: 1, max: 25 }), fc.nat(), (n, seed) =>
      withWorkspace(backend, (space) => {
        const A = integerMatrix(n, 0.25, seed);
        const matrix = splitOf(space, A);
        expectInverse(
          space,
          jacobiOf(matrix),
          square(n, (i, j) => (i === j ? A[i][j] : 0)),
        );
        expectInverse(
          space,
          sorSweep(matrix, 1.5),
          square(n, (i, j) => (j > i ? 0 : A[i][j] / (i === j ? 1.5 : 1))),
        );
        expectInverse(space, ilu0(matrix), noFillProduct(A));
        expectInverse(space, threshold(0, n, 0)(matrix), A);
      }),
    );
  });

  it('ILUTP factors a matrix that needs pivoting', () => {
    withWorkspace(backend, (space) => {
      const A = integerMatrix(20, 0.1, 8).map((row) => [...row.slice(7), ...row.slice(0, 7)]);
      expect(A.some((row, i) => row[i] === 0)).toBe(true);
      expectInverse(space, threshold(0, 20, 1)(splitOf(space, A)), A);
    });
  });

  it('ILUT keeps the largest entries of a row, and drops the small', () => {
    withWorkspace(backend, (space) => {
      const withTop = (top) => square(7, (i, j) => (i === j ? 50 : i === 0 ? top[j - 1] : 0));
      const matrix = splitOf(space, withTop([1, -6, 2, 5, -3, 4]));
      expectInverse(space, threshold(0, 2, 0)(matrix), withTop([0, -6, 0, 5, 0, 4]));
      expectInverse(space, threshold(2.5 / 71, 9, 0)(matrix), withTop([0, -6, 0, 5, -3, 4]));
    });
  });

  it('sweeps follow their formulas', () => {
    withWorkspace(backend, (space) => {
      const A = splitOf(space, [
        [4, -1, 0],
        [-2, 4, -1],
        [0, -2, 4],
      ]);
      const after = (smooth) => {
        const x = vector(space, [1, 2, 3]);
        smooth(vector(space, [6, 1, 4]), x, 1);
        return Array.from(x);
      };
      expect(after(jacobi(A, 0.5, space.doubles(3)))).toEqual([1.5, 1.75, 2.5]);
      expect(after(sor(A, 1))).toEqual([2, 2, 2]);
      expect(after(sor(A, 1, 'backward'))).toEqual([1.8125, 1.25, 2]);
      expect(after(sor(A, 0.5))).toEqual([1.5, 1.875, 2.46875]);
      expect(after(richardson(space, A, multiple(space, 0.25)))).toEqual([2, 1.5, 2]);
    });
  });
});

it.each([
  ['converged', [0.5, 1e-7]],
  ['stalled', [0.5, 0.49, 0.48, 0.47]],
  ['diverged', [10, 1e40]],
  ['breakdown', [0.5, NaN]],
  ['exhausted', [0.5, 0.4, 0.3, 0.2, 0.1]],
])('the monitor reports %s', (outcome, residuals) => {
  const monitor = monitorFor(1e-6, 5, 3);
  monitor.begin(1);
  expect(residuals.findIndex((residual) => !monitor.proceed(residual))).toBe(residuals.length - 1);
  expect(monitor.outcome).toBe(outcome);
});
