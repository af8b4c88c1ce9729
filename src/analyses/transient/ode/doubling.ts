import { combine, norm1, vectors } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';
import { ShiftedSolver } from '../../../solver/shifted/solver';
import { rewardOf, type TimeTask } from '../task';
import type { Integrator, Sample, Trial } from './control';

/** What one step yields besides its vector. */
export interface Step {
  /** A bound on what the linear solves added to its error, or Infinity if one failed. */
  solving: number;
  /** The mean reward during the step. */
  reward: number;
}

/** out ← one step of length h from p, with its linear solves held to `accuracy` in all. */
export type Stepper = (p: Doubles, h: number, accuracy: number, out: Doubles) => Step;

/** A one-step formula. */
export interface Formula {
  readonly order: number;
  stepper(task: TimeTask, solver: ShiftedSolver): Stepper;
}

/** Stiff modes are not in the asymptotic range that the estimate assumes. */
const SAFETY = 2;

/**
 * Takes each step whole and in two halves, and keeps the halves. Their gap estimates the error of
 * what is kept. An embedded formula would estimate that of a lower order, whose sum over all steps
 * is far above the global error.
 */
export class Doubling implements Integrator {
  readonly order: number;
  readonly interpolates = false;
  /** Each length has its own solver, so that its preconditioner lasts. */
  private readonly solvers: ShiftedSolver[];
  private readonly steppers: Stepper[];
  private present: Doubles;
  private candidate: Doubles;
  private readonly spare: Doubles;
  private gathered: number;
  private gain = 0;

  constructor(
    private readonly task: TimeTask,
    formula: Formula,
  ) {
    const { process, start, options } = task;
    this.order = formula.order;
    this.solvers = [new ShiftedSolver(process, options), new ShiftedSolver(process, options)];
    this.steppers = this.solvers.map((solver) => formula.stepper(task, solver));
    [this.present, this.candidate, this.spare] = vectors(process.space, process.size, 3);
    this.present.set(start.distribution);
    this.gathered = start.gathered;
  }

  get work(): number {
    return this.solvers[0].work + this.solvers[1].work;
  }

  attempt(h: number, accuracy: number): Trial {
    const { present, candidate, spare } = this;
    const { space } = this.task.process;
    const [whole, half] = this.steppers;
    const failed = { truncation: Infinity, solving: Infinity, drift: 0 };
    const first = half(present, h / 2, accuracy / 2, spare);
    if (first.solving === Infinity) return failed;
    const second = half(spare, h / 2, accuracy / 2, candidate);
    if (second.solving === Infinity) return failed;
    const check = whole(present, h, accuracy, spare);
    if (check.solving === Infinity) return failed;

    const reward = (first.reward + second.reward) / 2;
    const share = SAFETY / (2 ** this.order - 1);
    this.gain = h * reward;
    combine(space, 1, candidate, -1, spare, spare);
    return {
      truncation: share * norm1(space, spare),
      solving: first.solving + second.solving,
      drift: share * Math.abs(reward - check.reward),
    };
  }

  accept(trial: Trial, growth: (truncation: number, order: number) => number): number {
    [this.present, this.candidate] = [this.candidate, this.present];
    this.gathered += this.gain;
    return growth(trial.truncation, this.order);
  }

  sample(): Sample {
    const { present, gathered } = this;
    return { reward: rewardOf(this.task, present), gathered, vector: () => present };
  }
}
