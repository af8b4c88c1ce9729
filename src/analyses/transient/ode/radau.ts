// Radau IIA with three stages, uncoupled as in equations (21) to (23) of Suñé and Carrasco (2017).
// For each eigenvalue λ of A⁻¹ it solves (λ/h − Qᵀ)·v = Qᵀp, and the step is p + Σ w·v. One λ is
// real. The others are conjugate, and one complex system serves both.
import { copy, fill, scale, vectors } from '../../../matrix/vector';
import { partsOf } from '../../../solver/shifted/system';
import { mix, mixNumbers } from '../mix';
import { rewardOf } from '../task';
import type { Formula } from './doubling';

/** The eigenvalues are the roots of z³ − 9z² + 36z − 60. */
const REAL = 3 + Math.cbrt(9) - Math.cbrt(3);
const ALPHA = (9 - REAL) / 2;
const BETA = Math.sqrt(60 / REAL - ALPHA ** 2);

/**
 * The weights of the real solution and of both parts of the complex one, in the step and in the
 * mean over the step. They are the w and the w/λ of Σ w/(λ − z) = (R(z) − 1)/z, for the stability
 * function R. The real w is a residue, and the rest follows from Σ w = 1 and Σ w/λ = 1.
 */
function weights(): { step: number[]; mean: number[] } {
  const w = (REAL ** 2 - 6 * REAL + 60) / (3 * REAL ** 2 - 18 * REAL + 36);
  const square = ALPHA ** 2 + BETA ** 2;
  const [re, meanRe] = [1 - w, 1 - w / REAL];
  const im = (meanRe * square - re * ALPHA) / BETA;
  return { step: [w, re, -im], mean: [w / REAL, meanRe, (re * BETA - im * ALPHA) / square] };
}

export const radau = (): Formula => ({
  order: 5,
  stepper(task, solver) {
    const { space, size } = task.process;
    const { step, mean } = weights();
    const [realGain, complexGain] = [Math.abs(step[0]), Math.hypot(step[1], step[2])];
    const [slope, v] = vectors(space, size, 2);
    const [b, pair] = vectors(space, 2 * size, 2);
    const solutions = [v, ...partsOf(size, pair)];
    let lastLength = Infinity;
    return (p, h, accuracy, out) => {
      const each = accuracy / (realGain + complexGain) / 2;
      const lost = (solver.derivative(p, slope, each / h) * h) / ALPHA;
      copy(space, slope, b.subarray(0, size));
      for (const guess of [v, pair]) {
        if (h > 10 * lastLength || lastLength === Infinity) fill(space, 0, guess);
        else scale(space, h / lastLength, guess, guess);
      }
      let solving =
        realGain * (lost + solver.solve({ real: REAL / h, imaginary: 0 }, slope, v, each));
      if (solving < Infinity)
        solving +=
          complexGain *
          (lost + solver.solve({ real: ALPHA / h, imaginary: BETA / h }, b, pair, each));
      lastLength = solving < Infinity ? h : Infinity;
      mix(space, [...step, 1], [...solutions, p], out);
      const rewards = solutions.map((part) => rewardOf(task, part));
      return { solving, reward: rewardOf(task, p) + mixNumbers(mean, rewards) };
    };
  },
});
