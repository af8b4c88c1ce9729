// Formulas whose stages are solved one after another (Suñé and Carrasco, 2017, sections 3.2 and
// 3.3). Stage k yields an increment zₖ from (1 / (h·aₖₖ) − Qᵀ)·zₖ = bₖ. In all of them the weights
// are the last row of the table, so the step is the last increment.
import { combine, fill, scale, vectors } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';
import { mix } from '../mix';
import { rewardOf } from '../task';
import type { Formula } from './doubling';

/** A lower triangle, by rows. */
type Table = readonly (readonly number[])[];

/** bₖ = slope·Qᵀp + Σⱼ earlier[j]·zⱼ, with that sum multiplied by Qᵀ or divided by h. */
interface Stage {
  diagonal: number;
  slope: number;
  earlier: number[];
  weight: number;
}

/** By how much the errors of the solves can grow on their way into the step (Proposition 3). */
function amplification(stages: Stage[], coupling: (stage: Stage) => number): number {
  const errors: number[] = [];
  for (const stage of stages)
    errors.push(
      stage.earlier.reduce((sum, a, j) => sum + coupling(stage) * Math.abs(a) * errors[j], 1),
    );
  return errors[errors.length - 1];
}

function staged(order: number, stages: Stage[], through: 'generator' | 'step'): Formula {
  return {
    order,
    stepper(task, solver) {
      const { space, size } = task.process;
      const [slope, b, spare, ...z] = vectors(space, size, stages.length + 3);
      let lastLength = Infinity;
      const coupling = (h: number, { diagonal }: Stage): number =>
        through === 'step' ? diagonal : 2 * Math.min(task.rate * h * diagonal, 1);

      /** Forms bₖ, and returns what rounding may have added to it. */
      const formRightSide = (stage: Stage, h: number, goal: number): number => {
        if (stage.earlier.length === 0) return (scale(space, stage.slope, slope, b), 0);
        const sum: Doubles = mix(space, stage.earlier, z, spare);
        if (through === 'step') return (combine(space, stage.slope, slope, 1 / h, sum, b), 0);
        const lost = solver.derivative(sum, b, goal);
        combine(space, stage.slope, slope, 1, b, b);
        return lost;
      };

      return (p, h, accuracy, out) => {
        const gain = amplification(stages, (stage) => coupling(h, stage));
        const each = accuracy / gain;
        const slopeLost = solver.derivative(p, slope, each / h);
        let [worst, reward] = [0, rewardOf(task, p)];
        for (const [k, stage] of stages.entries()) {
          const real = 1 / (h * stage.diagonal);
          const lost = stage.slope * slopeLost + formRightSide(stage, h, each * real);
          if (h > 10 * lastLength || lastLength === Infinity) fill(space, 0, z[k]);
          else scale(space, h / lastLength, z[k], z[k]);
          worst = Math.max(
            worst,
            lost / real + solver.solve({ real, imaginary: 0 }, b, z[k], each / 2),
          );
          if (worst === Infinity) break;
          reward += stage.weight * rewardOf(task, z[k]);
        }
        lastLength = worst < Infinity ? h : Infinity;
        combine(space, 1, p, 1, z[z.length - 1], out);
        return { solving: gain * worst, reward };
      };
    },
  };
}

/** A diagonally implicit Runge–Kutta formula: equation (12), or (15) if its first stage is p itself. */
function rungeKutta(order: number, table: Table): Formula {
  const first = table[0][0] === 0 ? 1 : 0;
  const stages = table.map((row, k) => ({
    diagonal: row[k],
    slope: row.reduce((sum, a) => sum + a) / row[k],
    earlier: row.slice(first, k).map((a) => a / row[k]),
    weight: table[table.length - 1][k],
  }));
  return staged(order, stages.slice(first), 'generator');
}

/** A Rosenbrock formula, from Θ = α + Γ: equation (30), whose stages need no product with Q. */
function linearlyImplicit(order: number, theta: Table): Formula {
  const inverse: number[][] = [];
  theta.forEach((row, k) => {
    const known = (j: number): number =>
      inverse.reduce((sum, above, i) => sum + row[i] * (above[j] ?? 0), 0);
    inverse.push(row.map((_, j) => (Number(j === k) - known(j)) / row[k]));
  });
  const stages = theta.map((row, k) => ({
    diagonal: row[k],
    slope: 1,
    earlier: inverse[k].slice(0, k).map((entry) => -entry),
    weight: theta[theta.length - 1][k],
  }));
  return staged(order, stages, 'step');
}

export const euler = (): Formula => rungeKutta(1, [[1]]);

export const trapezoidal = (): Formula => rungeKutta(2, [[0], [1 / 2, 1 / 2]]);

export function trBdf2(): Formula {
  const [d, w] = [1 - Math.SQRT1_2, Math.SQRT1_2 / 2];
  return rungeKutta(2, [[0], [d, d], [w, w, d]]);
}

/** The L-stable formula of Hairer and Wanner with five stages. */
export const sdirk = (): Formula =>
  rungeKutta(4, [
    [1 / 4],
    [1 / 2, 1 / 4],
    [17 / 50, -1 / 25, 1 / 4],
    [371 / 1360, -137 / 2720, 15 / 544, 1 / 4],
    [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4],
  ]);

/** RODAS3, which is L-stable. */
export const rosenbrock = (): Formula =>
  linearlyImplicit(3, [
    [1 / 2],
    [1, 1 / 2],
    [3 / 4, -1 / 4, 1 / 2],
    [5 / 6, -1 / 6, -1 / 6, 1 / 2],
  ]);
