// The decompositional method (Dayar 2018, Algorithm 8). With p the product of the local solutions,
// its correction y is p − π, so a step is a Gauss–Seidel sweep on π + (new p − old p).
import type { Run } from '../../../base/run';
import { TripletList } from '../../../matrix/assemble';
import { strongComponents } from '../../../matrix/components';
import type { Csr } from '../../../matrix/csr';
import { copy, norm1, scale } from '../../../matrix/vector';
import type { Preconditioner } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import { gth } from '../../../solver/elimination/gth';
import { RateMatrix } from '../../../solver/operators/rate-matrix';
import { forEachEntry, identityMatrix } from '../model/factors';
import { contract, marginalsOf, mergeMarginals, partMarginals } from '../model/measures';
import { involved, type Term } from '../model/model';
import type { CheckedModel } from '../model/read';
import { settle } from '../model/small-chain';
import type { KroneckerRates } from '../product/generator';
import { makePositive } from './level';

/** Once the local solutions count for less than this, only the sweeps go on. */
const LEAST_TRUST = 0.01;
const DAMPED_SWEEP = 0.9;

/** A component whose local events alone make an irreducible chain. */
interface Local {
  readonly stationary: Doubles;
  readonly factors: Preconditioner;
}

function isLocal(term: Term, h: number): boolean {
  return involved(term).every((each) => each === h);
}

export class Decomposition {
  private readonly locals: (Local | undefined)[];
  private readonly product: Doubles;
  private readonly zeros: Doubles;
  private steps = 0;
  private residual = Infinity;
  /** The share of the change in p that is applied. Strong coupling can make the full step diverge. */
  private trust = 1;

  constructor(
    private readonly generator: KroneckerRates,
    private readonly model: CheckedModel,
    run: Run,
  ) {
    const { space, size, support } = generator;
    [this.product, this.zeros] = [space.rawDoubles(size), space.doubles(size)];
    this.locals = model.layout.components.sizes.map((states, h) => {
      if (!model.layout.isWhole || support || states === 1) return undefined;
      const ones = new Float64Array(states).fill(1);
      const rates = this.ratesOf(h, ones, (term) =>
        isLocal(term, h) ? this.localFlows(term, ones) : undefined,
      );
      if (strongComponents(rates).count > 1) return undefined;
      const stationary = space.rawDoubles(states);
      const { kept } = gth(RateMatrix.load(space, rates), stationary, run);
      scale(space, 1 / norm1(space, stationary), stationary, stationary);
      return kept && { stationary, factors: kept.factors };
    });
  }

  /** One iteration on x, which is positive and sums to 1. */
  improve(x: Doubles): void {
    const { generator } = this;
    if (this.trust > LEAST_TRUST) generator.space.scope(() => this.replaceProduct(x));
    generator
      .into()
      .sweep({ omega: this.trust === 1 ? 1 : DAMPED_SWEEP }, generator.exit, this.zeros, x);
    makePositive(generator, x);
  }

  /** x ← x + new p − old p */
  private replaceProduct(x: Doubles): void {
    const { generator, product } = this;
    const { space, size, forward } = generator;
    const r = space.rawDoubles(size);
    forward.apply(x, r);
    const residual = norm1(space, r);
    if (this.steps === 0) copy(space, x, product);
    if (++this.steps > 2 && residual >= this.residual) this.trust /= 2;
    this.residual = residual;
    this.multiplyOut(this.solveLocally(x, r), r);
    space.kernels.addTwo(0, size, x, this.trust, r, -this.trust, product, x);
    copy(space, r, product);
  }

  private solveLocally(x: Doubles, r: Doubles): Float64Array[] {
    const { model, generator } = this;
    const { space } = generator;
    const ofParts = model.parts.map((part) => partMarginals(x, part));
    const defects = this.locals.some(Boolean) ? marginalsOf(model, r) : [];
    return mergeMarginals(model, ofParts).map((marginal, h) => {
      const local = this.locals[h];
      if (!local) {
        const rates = this.ratesOf(h, marginal, (term) =>
          isLocal(term, h)
            ? this.localFlows(term, ofParts[term.from][h])
            : contract(
                x,
                model.parts[term.from],
                h,
                term.factors.map((factor, g) => (g === h ? undefined : factor?.rowSums)),
                term.table,
              ),
        );
        return settle(rates, { initial: marginal, backend: space.backend });
      }
      // π·Q_local = −x·Q_synch·R, whose right side is what the marginal leaves of the residual.
      return space.scope(() => {
        const step = space.rawDoubles(marginal.length);
        local.factors.solve(space.copyDoubles(defects[h]), step);
        const surplus = step.reduce((a, b) => a + b);
        return marginal.map((p, i) => p - step[i] + surplus * local.stationary[i]);
      });
    });
  }

  private localFlows({ table }: Term, weights: Float64Array): Float64Array {
    return table
      ? weights.map((weight, i) => weight * table.values[table.reads.length * i])
      : weights;
  }

  /** The rates of a component: the flow that each term sends from its states, over their `mass`. */
  private ratesOf(
    h: number,
    mass: Float64Array,
    flowsOf: (term: Term) => Float64Array | undefined,
  ): Csr {
    const { subsets } = this.model.layout;
    const list = new TripletList();
    for (const term of this.model.terms) {
      const [from, to] = [subsets[term.from][h], subsets[term.to][h]];
      const flows = term.factors[h] || from !== to ? flowsOf(term) : undefined;
      if (!flows) continue;
      forEachEntry(term.factors[h] ?? identityMatrix(flows.length), (i, j, value) => {
        const [source, target] = [from.states[i], to.states[j]];
        if (source !== target && flows[i] > 0)
          list.add(source, target, (term.rate * value * flows[i]) / mass[source]);
      });
    }
    return list.toCsr(mass.length);
  }

  /** out ← ⊗ solutions in the states of the closed class, scaled to sum 1. */
  private multiplyOut(solutions: readonly Float64Array[], out: Doubles): void {
    const { space, size, support } = this.generator;
    const { parts, layout } = this.model;
    parts.forEach(({ offset }, p) => {
      out[offset] = 1;
      for (let h = solutions.length - 1, length = 1; h >= 0; length *= parts[p].sizes[h--]) {
        const { states } = layout.subsets[p][h];
        for (let i = states.length - 1; i >= 0; i--) {
          const weight = solutions[h][states[i]];
          for (let k = 0, slot = offset + i * length; k < length; k++)
            out[slot++] = weight * out[offset + k];
        }
      }
    });
    if (support) space.kernels.multiplyEach(0, size, support, out, out);
    const total = space.kernels.accurateSum(0, size, out);
    if (total > 0) scale(space, 1 / total, out, out);
    else copy(space, this.product, out);
  }
}
