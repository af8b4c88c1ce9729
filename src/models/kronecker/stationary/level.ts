// The levels of the multilevel method (Dayar 2018, section 6.3). Each aggregates one more component.
import { makeResident, type ResidentCsr, transpose } from '../../../matrix/csr';
import { argmax, fill, identityOrder } from '../../../matrix/vector';
import type { Operator } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';
import { cached } from '../model/catalogue';
import { type Model, productOf, type Table, tableStrides, type Term } from '../model/model';
import type { Sweepable } from '../product/generator';
import { LinkMatrix } from '../product/link-matrix';
import { shuffleStep } from '../product/shuffle';
import { type CoarseModel, commonRowSum } from './coarse-model';

/** No state of the closed class gets less, so that every aggregated chain is irreducible. */
const LEAST_WEIGHT = 1e-150;

/** A generator at any level. */
export interface Level extends Sweepable {
  readonly model: Model & Partial<Pick<CoarseModel, 'heirs'>>;
  /** Positive in the closed class and 0 elsewhere, unless that class holds every state. */
  readonly support: Doubles | undefined;
  /** The aggregation vectors. The finest level has none. */
  readonly scales?: Doubles;
}

export function makePositive({ size, support }: Level, x: Doubles): void {
  for (let i = 0; i < size; i++)
    if (!(x[i] > LEAST_WEIGHT)) x[i] = support?.[i] === 0 ? 0 : LEAST_WEIGHT;
}

/** out ← the table's value in each state of a part. */
function spreadTable(table: Table, sizes: readonly number[], out: Float64Array): void {
  const strides = tableStrides(table, sizes);
  const last = table.reads.at(-1) ?? -1;
  const descend = (h: number, first: number, length: number, entry: number): void => {
    if (h > last) for (let k = 0; k < length; k++) out[first + k] = table.values[entry];
    else
      for (let i = 0, step = length / sizes[h]; i < sizes[h]; i++)
        descend(h + 1, first + i * step, step, entry + i * strides[h]);
  };
  descend(0, 0, productOf(sizes), 0);
}

/** The generator S·Q·R of a finer level with one component summed out. */
export class CoarseLevel implements Level {
  readonly space: Workspace;
  readonly size: number;
  readonly exit: Doubles;
  readonly forward: Operator;
  readonly into: () => LinkMatrix;
  readonly outOf: () => LinkMatrix;
  readonly support: Doubles | undefined;
  readonly scales: Doubles;
  /** The aggregated weights. */
  readonly x: Doubles;
  /** True if the closed class lies in one aggregate, so that there is nothing to correct. */
  isTrivial = false;
  /** The disaggregation operator S: each fine state's share of its aggregate. */
  private readonly shares: Doubles;
  /** For each part, a row of ones for the component, and its transpose. */
  private readonly ones: { row: ResidentCsr; column: ResidentCsr }[];
  /** For each term with an aggregation vector, the weight of each state of the component. */
  private readonly sources: { fine: Term; coarse: Term; row: ResidentCsr }[] = [];

  constructor(
    private readonly fine: Level,
    readonly component: number,
    readonly model: CoarseModel,
  ) {
    const space = (this.space = fine.space);
    const size = (this.size = model.size);
    const exit = (this.exit = space.doubles(size));
    this.x = space.rawDoubles(size);
    this.shares = space.rawDoubles(fine.size);
    this.scales = space.rawDoubles(model.scales);
    const [into, outOf] = [model.incoming, model.outgoing].map(
      (plan) => new LinkMatrix(space, plan, this.scales),
    );
    [this.into, this.outOf] = [() => into, () => outOf];
    this.forward = {
      size,
      apply: (x, y) => into.multiply(exit, -1, x, y),
      applyTransposed: (x, y) => outOf.multiply(exit, -1, x, y),
    };

    const rowOf = (values: Float64Array): ResidentCsr => {
      const width = values.length;
      return makeResident(space, {
        rows: 1,
        width,
        starts: Int32Array.of(0, width),
        columns: identityOrder(new Int32Array(width)),
        values,
      });
    };
    const ones = new Map<number, CoarseLevel['ones'][number]>();
    this.ones = fine.model.parts.map(({ sizes }) =>
      cached(ones, sizes[component], () => {
        const row = rowOf(new Float64Array(sizes[component]).fill(1));
        return { row, column: makeResident(space, transpose(row)) };
      }),
    );
    const rows = new Map<unknown, ResidentCsr>();
    model.heirs.forEach((coarse, k) => {
      if (coarse?.scale === undefined) return;
      const term = (fine.model.heirs ?? fine.model.terms)[k] as Term;
      const factor = term.factors[component];
      const isUneven = factor && commonRowSum(factor) === undefined;
      const row = isUneven
        ? cached(rows, factor, () => rowOf(factor.rowSums))
        : this.ones[term.from].row;
      this.sources.push({ fine: term, coarse, row });
    });
    if (fine.support) this.sum(fine.support, (this.support = space.rawDoubles(size)));
  }

  /** Takes new weights from the finer level, which it makes positive (equations 6.19 to 6.23). */
  aggregate(weights: Doubles): void {
    const { space, size, fine, x, exit, shares, support } = this;
    const { kernels } = space;
    makePositive(fine, weights);
    this.sum(weights, x);
    space.scope(() => {
      const spare = space.rawDoubles(fine.size);
      for (let i = 0; i < size; i++) spare[i] = x[i] > 0 ? 1 / x[i] : 0;
      this.spread(spare, shares);
      kernels.multiplyEach(0, fine.size, weights, shares, shares);
      for (const { fine: term, coarse, row } of this.sources) {
        const { offset, size: length, sizes } = fine.model.parts[term.from];
        let flows = shares.subarray(offset);
        if (term.table) spreadTable(term.table, sizes, spare);
        const factors = term.table
          ? spare
          : term.scale === undefined
            ? undefined
            : fine.scales?.subarray(term.scale);
        if (factors) kernels.multiplyEach(0, length, factors, flows, (flows = spare));
        this.step(term.from, row, flows, this.scales.subarray(coarse.scale));
      }
      fill(space, 1, spare.subarray(0, size));
      fill(space, 0, exit);
      this.outOf().multiply(exit, 1, spare, exit);
    });
    const escape = exit[argmax(exit)];
    this.isTrivial = false;
    for (let i = 0; i < size; i++) {
      if (support?.[i] === 0) exit[i] += escape;
      else if (exit[i] === 0) this.isTrivial = true;
    }
  }

  /** coarse ← the sum of each aggregate, or with `weighted` its mean. */
  restrict(vector: Doubles, coarse: Doubles, weighted: boolean): void {
    if (weighted) this.space.kernels.multiplyEach(0, vector.length, this.shares, vector, vector);
    this.sum(vector, coarse);
  }

  /** vector ← the value of each state's aggregate, or with `weighted` its share of that. */
  prolong(coarse: Doubles, vector: Doubles, weighted: boolean): void {
    this.spread(coarse, vector);
    if (weighted) this.space.kernels.multiplyEach(0, vector.length, this.shares, vector, vector);
  }

  private sum(vector: Doubles, coarse: Doubles): void {
    this.fine.model.parts.forEach(({ offset }, p) =>
      this.step(
        p,
        this.ones[p].row,
        vector.subarray(offset),
        coarse.subarray(this.model.parts[p].offset),
      ),
    );
  }

  private spread(coarse: Doubles, vector: Doubles): void {
    this.fine.model.parts.forEach(({ offset }, p) =>
      this.step(
        p,
        this.ones[p].column,
        coarse.subarray(this.model.parts[p].offset),
        vector.subarray(offset),
      ),
    );
  }

  private step(part: number, matrix: ResidentCsr, x: Doubles, y: Doubles): void {
    const { sizes } = this.model.parts[part];
    const [left, right] = [
      productOf(sizes, 0, this.component),
      productOf(sizes, this.component + 1),
    ];
    shuffleStep(this.space, { left, matrix, right }, x, y);
  }
}
