// Two things to make of the matrices R_l, for which π_{l+1} = π_l·R_l, as they come from the top down.
import { DenseMatrix } from '../../matrix/dense';
import { accurateSum, norm1, scale } from '../../matrix/vector';
import type { Region, Workspace } from '../../runtime/workspace';
import type { Levels } from './blocks';
import type { QbdFunction } from './process';
import { freshMatrix } from './sojourn';

export interface Answer {
  /** The distribution, or nothing if it was not kept. */
  levels: Float64Array[];
  /** The mean of each function. */
  means: Float64Array;
}

export interface Fold {
  /** Zeros, to be made into the next R. */
  matrix(rows: number, width: number): DenseMatrix;
  add(level: number, r: DenseMatrix): void;
  /** The answer, given a multiple of π at the last level that was added. */
  finish(level: number, vector: Float64Array): Answer;
}

/** The power of two that brings a positive number near 1. Probabilities outrun doubles over many levels. */
function exponentOf(value: number): number {
  return Math.max(Math.round(Math.log2(value)), -1000);
}

/** A sum of many terms, with the rounding errors carried along. */
export class Total {
  private high = 0;
  private low = 0;

  add(term: number): number {
    const sum = this.high + term;
    const part = sum - this.high;
    this.low += this.high - (sum - part) + (term - part);
    this.high = sum;
    return this.value;
  }

  get value(): number {
    return this.high + this.low;
  }
}

function meanOf(levels: readonly Float64Array[], f: QbdFunction): number {
  const total = new Total();
  levels.forEach((vector, level) => {
    for (let i = 0; i < vector.length; i++) if (vector[i] > 0) total.add(vector[i] * f(level, i));
  });
  return total.value;
}

/** Keeps every R, and then climbs the levels: the end of Algorithm 9 in Dayar (2018). */
export class DistributionFold implements Fold {
  private readonly matrices: DenseMatrix[] = [];

  constructor(
    private readonly space: Workspace,
    private readonly process: Levels,
    private readonly functions: readonly QbdFunction[],
  ) {}

  matrix(rows: number, width: number): DenseMatrix {
    return freshMatrix(this.space, rows, width);
  }

  add(_level: number, r: DenseMatrix): void {
    this.matrices.push(r);
  }

  finish(bottom: number, vector: Float64Array): Answer {
    const { space, process, matrices } = this;
    const levels = Array.from(
      { length: bottom },
      (_, level) => new Float64Array(process.size(level)),
    );
    const exponents = levels.map(() => -Infinity);
    const widest = matrices.reduce((most, { width }) => Math.max(most, width), vector.length);
    const [x, y] = [space.rawDoubles(widest), space.rawDoubles(widest)];
    const masses = levels.map(() => 0);
    y.set(vector);
    for (let size = vector.length, exponent = 0; ;) {
      const [found, kept] = [y.subarray(0, size), x.subarray(0, size)];
      const mass = accurateSum(space, found);
      const shift = mass > 0 ? exponentOf(mass) : 0;
      scale(space, 2 ** -shift, found, kept);
      levels.push(new Float64Array(kept));
      masses.push(mass * 2 ** -shift);
      exponents.push((exponent += shift));
      const r = matrices.pop();
      if (!r) break;
      r.applyTransposed(x, y);
      size = r.width;
    }
    const largest = exponents.reduce((a, b) => Math.max(a, b));
    const weights = exponents.map((exponent) => 2 ** (exponent - largest));
    const total = new Total();
    masses.forEach((mass, level) => total.add(mass * weights[level]));
    levels.forEach((each, level) => {
      for (let i = 0; i < each.length; i++) each[i] = (each[i] / total.value) * weights[level];
    });
    return { levels, means: Float64Array.from(this.functions, (f) => meanOf(levels, f)) };
  }
}

/** Rescaling waits until the sums have moved by this many binary places. */
const DRIFT = 64;

/**
 * Keeps one R at a time, and sums h_l = f_l + R_l·h_{l+1} as in Horner's rule. Then π_0·h_0 is the
 * mean of f, once it is divided by that of the function 1, which takes the last column.
 */
export class HornerFold implements Fold {
  private readonly forMatrix: Region;
  private readonly forSums: [Region, Region];
  /** The true sums are these times 2^exponent. */
  private sums: DenseMatrix;
  private exponent = 0;

  constructor(
    private readonly space: Workspace,
    private readonly process: Levels,
    private readonly functions: readonly QbdFunction[],
    top: number,
  ) {
    this.forMatrix = space.region();
    this.forSums = [space.region(), space.region()];
    this.sums = this.tabulate(top);
  }

  matrix(rows: number, width: number): DenseMatrix {
    return this.forMatrix.refill(() => new DenseMatrix(this.space, rows, width));
  }

  add(level: number, r: DenseMatrix): void {
    const sums = this.tabulate(level);
    sums.addProduct(r, this.sums);
    this.sums = sums;
    const shift = Math.max(exponentOf(norm1(this.space, sums.values)), -this.exponent);
    if (Math.abs(shift) < DRIFT) return;
    scale(this.space, 2 ** -shift, sums.values, sums.values);
    this.exponent += shift;
  }

  finish(_level: number, vector: Float64Array): Answer {
    const { space, sums } = this;
    const totals = space.rawDoubles(sums.width);
    sums.applyTransposed(space.copyDoubles(vector), totals);
    const last = this.functions.length;
    return {
      levels: [],
      means: Float64Array.from(this.functions, (_, k) => totals[k] / totals[last]),
    };
  }

  /** The functions' values in a level, on the scale of the sums. */
  private tabulate(level: number): DenseMatrix {
    const { space, process, functions } = this;
    const table = this.forSums[level % 2].refill(
      () => new DenseMatrix(space, process.size(level), functions.length + 1),
    );
    const { rows, stride, values } = table;
    const unit = 2 ** -this.exponent;
    for (let i = 0; i < rows; i++) {
      for (let k = 0; k < functions.length; k++)
        values[i * stride + k] = unit * functions[k](level, i);
      values[i * stride + functions.length] = unit;
    }
    return table;
  }
}
