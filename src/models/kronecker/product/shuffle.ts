// The shuffle algorithm (Davio, 1981), on the rows and columns of the factors that are not empty.
import {
  type Csr,
  entryCount,
  longestRow,
  makeResident,
  type ResidentCsr,
  transpose,
} from '../../../matrix/csr';
import type { Doubles, Ints } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';
import { Factors, mapEntries } from '../model/factors';
import { entriesOf, isDiagonal, type Model, type Part, productOf, type Term } from '../model/model';
import { type Flows, shares } from './link-matrix';

/** Writing a number costs about as much as this many products, and a step's call as `CALL` do. */
const WRITE = 3;
const CALL = 5000;

/** A factor without its empty rows and columns, and those that remain. */
interface Core {
  readonly matrix: Csr;
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

function coreOf(matrix: Csr): Core {
  const rows = Array.from({ length: matrix.rows }, (_, i) => i).filter(
    (i) => matrix.starts[i + 1] > matrix.starts[i],
  );
  const columns = [...new Set(matrix.columns)].sort((a, b) => a - b);
  const places = new Map(columns.map((column, place) => [column, place]));
  return {
    rows,
    columns,
    matrix: {
      rows: rows.length,
      width: columns.length,
      starts: Int32Array.from([0, ...rows.map((i) => matrix.starts[i + 1])]),
      columns: matrix.columns.map((column) => places.get(column) as number),
      values: matrix.values,
    },
  };
}

/** y ← (I ⊗ matrix ⊗ I)·x, where the identities have `left` and `right` rows. */
interface Step<Matrix extends Csr> {
  readonly left: number;
  readonly matrix: Matrix;
  readonly right: number;
}

/** The steps that multiply by ⊗ cores. Those that shrink the vector most for their cost go first. */
function stepsOf(cores: readonly (Core | null)[], sizes: readonly number[]): Step<Csr>[] {
  const shape = cores.map((core, h) => core?.matrix.width ?? sizes[h]);
  const growth = (matrix: Csr): number => (matrix.rows - matrix.width) / entryCount(matrix);
  return cores
    .flatMap((core, h) => (core ? { h, matrix: core.matrix } : []))
    .sort((a, b) => growth(a.matrix) - growth(b.matrix))
    .map(({ h, matrix }) => {
      shape[h] = matrix.rows;
      return { left: productOf(shape, 0, h), matrix, right: productOf(shape, h + 1) };
    });
}

function shuffleCost({ factors }: Term, sizes: readonly number[]): number {
  return stepsOf(
    factors.map((factor) => factor && coreOf(factor)),
    sizes,
  ).reduce(
    (cost, { left, matrix, right }) =>
      cost + CALL + left * right * (entryCount(matrix) + WRITE * (matrix.rows + matrix.width)),
    0,
  );
}

/** Terms without self-loops that add up to the rest of this one: D ⊗ … ⊗ D ⊗ (U + L) ⊗ Q ⊗ … ⊗ Q. */
function withoutLoops(term: Term, maker: Factors): Term[] {
  const { from, to, factors } = term;
  if (from !== to || factors.some((factor) => factor?.loops === 0)) return [term];
  return factors.flatMap((moving, h) => {
    if (isDiagonal(moving)) return [];
    const own = factors.map((factor, g) =>
      factor && g <= h
        ? maker.of(mapEntries(factor, (i, j, value) => ((i === j) === g < h ? value : 0)))
        : factor,
    );
    return { ...term, factors: own };
  });
}

/** Gives each term to the cheaper algorithm. `saving` is the share of the work that shuffling saves. */
export function divideTerms({ parts, terms }: Model): {
  direct: Term[];
  shuffled: Term[];
  saving: number;
} {
  const maker = new Factors();
  const [direct, shuffled]: Term[][] = [[], []];
  let [total, saved] = [1, 0];
  for (const term of terms) {
    const { sizes } = parts[term.from];
    const entries = entriesOf(term, sizes);
    total += entries;
    const isCandidate =
      !term.table && entries > 2 * CALL && term.factors.filter(Boolean).length > 1;
    const summands = isCandidate ? withoutLoops(term, maker) : [];
    const gains = summands.map(
      (summand) => entriesOf(summand, sizes) - shuffleCost(summand, sizes),
    );
    if (!gains.some((gain) => gain > 0)) direct.push(term);
    else summands.forEach((summand, k) => (gains[k] > 0 ? shuffled : direct).push(summand));
    for (const gain of gains) saved += Math.max(gain, 0);
  }
  return { direct, shuffled, saving: saved / total };
}

function rangesOf(
  space: Workspace,
  { left, matrix, right }: Step<Csr>,
): [number, number, number, number][] {
  const states = left * Math.max(matrix.rows, matrix.width) * right;
  return left >= Math.min(right, 16)
    ? shares(space, 0, left, states).map((range) => [...range, 0, right])
    : shares(space, 0, right, states).map((range) => [0, left, ...range]);
}

export function shuffleStep(
  space: Workspace,
  step: Step<ResidentCsr>,
  x: Doubles,
  y: Doubles,
): void {
  const { rows, width, starts, columns, values } = step.matrix;
  space.team.run(
    'shuffleStep',
    rangesOf(space, step).map((range) => [
      ...range,
      step.right,
      rows,
      width,
      starts,
      columns,
      values,
      x,
      y,
    ]),
  );
}

/** Some states of each component of a part. Their indices are the sums outer[a] + inner[b]. */
class Selection {
  readonly size: number;
  private readonly outer: Ints;
  private readonly inner: Ints;

  constructor(
    private readonly space: Workspace,
    { offset, sizes }: Part,
    chosen: readonly (readonly number[] | undefined)[],
  ) {
    this.size = productOf(sizes.map((size, h) => chosen[h]?.length ?? size));
    const lists = [[0], [offset]];
    for (let h = sizes.length - 1; h >= 0; h--) {
      const states = chosen[h] ?? Array.from({ length: sizes[h] }, (_, i) => i);
      const side = lists[0].length < 64 && h > 0 ? 0 : 1;
      const stride = productOf(sizes, h + 1);
      lists[side] = states.flatMap((state) => lists[side].map((rest) => state * stride + rest));
    }
    [this.inner, this.outer] = lists.map((list) => space.copyInts(Int32Array.from(list)));
  }

  /** The first arguments of the calls that share out the work. */
  get calls(): [number, number, Ints, Ints, number][] {
    const { space, size, outer, inner } = this;
    return shares(space, 0, outer.length, size).map((range) => [
      ...range,
      outer,
      inner,
      inner.length,
    ]);
  }
}

/** The rates of one term without self-loops, by source if `outgoing` and otherwise by target. */
export class Shuffle {
  /** No entry of a product has passed through more additions. */
  readonly longestSum: number;
  private readonly rate: number;
  private readonly steps: Step<ResidentCsr>[];
  private readonly input: Selection;
  private readonly output: Selection;
  private readonly longest: number;

  constructor(
    private readonly space: Workspace,
    { parts }: Model,
    { from, to, rate, factors }: Term,
    outgoing: boolean,
  ) {
    const cores = factors.map((factor) => factor && coreOf(outgoing ? factor : transpose(factor)));
    const steps = stepsOf(cores, parts[from].sizes);
    this.rate = rate;
    this.steps = steps.map((step) => ({ ...step, matrix: makeResident(space, step.matrix) }));
    this.input = new Selection(
      space,
      parts[outgoing ? to : from],
      cores.map((core) => core?.columns),
    );
    this.output = new Selection(
      space,
      parts[outgoing ? from : to],
      cores.map((core) => core?.rows),
    );
    this.longest = Math.max(
      this.input.size,
      ...steps.map(({ left, matrix, right }) => left * matrix.rows * right),
    );
    this.longestSum = steps.reduce((sum, { matrix }) => sum + longestRow(matrix) + 2, 1);
  }

  /** y ← y + sign·N·x */
  add(sign: number, x: Doubles, y: Doubles): void {
    const { space } = this;
    space.scope(() => {
      let [now, next] = [this.pick(x), space.rawDoubles(this.longest)];
      for (const step of this.steps) {
        shuffleStep(space, step, now, next);
        [now, next] = [next, now];
      }
      space.team.run(
        'addToStates',
        this.output.calls.map((call) => [...call, sign * this.rate, now, y]),
      );
    });
  }

  /** Adds N·(high + low) in twice the precision. */
  addFlows(high: Doubles, low: Doubles, [sum, error, size]: Flows): void {
    const { space } = this;
    space.scope(() => {
      let now: [Doubles, Doubles] = [this.pick(high), this.pick(low)];
      let next: typeof now = [space.rawDoubles(this.longest), space.rawDoubles(this.longest)];
      for (const step of this.steps) {
        const { rows, width, starts, columns, values } = step.matrix;
        const rest = [step.right, rows, width, starts, columns, values, ...now, ...next] as const;
        space.team.run(
          'shuffleStepExactly',
          rangesOf(space, step).map((range) => [...range, ...rest]),
        );
        [now, next] = [next, now];
      }
      space.team.run(
        'addToStatesExactly',
        this.output.calls.map((call) => [...call, this.rate, ...now, sum, error]),
      );
    });
    space.scope(() => {
      const magnitudes = space.rawDoubles(high.length);
      for (let i = 0; i < high.length; i++) magnitudes[i] = Math.abs(high[i]);
      this.add(1, magnitudes, size);
    });
  }

  private pick(x: Doubles): Doubles {
    const picked = this.space.rawDoubles(this.longest);
    this.space.team.run(
      'pickStates',
      this.input.calls.map((call) => [...call, x, picked]),
    );
    return picked;
  }
}
