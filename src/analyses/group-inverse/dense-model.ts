// An irreducible chain, its stationary vector and its group inverse, kept together in a workspace.
import { seededRandom } from '../../base/random';
import { type Annotations, type ChainType, SparseChain } from '../../chain/chain';
import { emptyCsr } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { accurateSum, identityOrder, vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import { denseRates } from '../../solver/elimination/projection';
import type { DenseOptions } from '../dense-result';
import { stationary } from '../stationary/stationary';
import { audit, type Audit, type DenseGenerator } from './audit';
import { denseThreads, invert, requireSquares, restoreOrder } from './group-inverse';
import { applyChange, type Row } from './row-change';

/** Residuals of this many roundings are taken for drift, and everything is computed afresh. */
const MOST_DRIFT = 4096;

export class DenseModel implements DenseGenerator {
  readonly type: ChainType;
  readonly rates: DenseMatrix;
  readonly exit: Doubles;
  /** These describe the present rates, even while the inverse is out of date. */
  distribution: Float64Array = new Float64Array();
  errorBound = Infinity;
  /** An estimate of the error of the inverse, relative to its largest entry. */
  misfit = 0;
  private readonly diagonal: Float64Array;
  private readonly annotations: Annotations;
  private readonly g: DenseMatrix;
  private readonly x: Doubles;
  /** A random vector, and the inverse times it. */
  private readonly probes: [Doubles, Doubles];
  private stale = true;

  constructor(
    readonly space: Workspace,
    chain: SparseChain,
    readonly tolerance: number,
    options: DenseOptions,
  ) {
    const { size, states, labels, initial } = chain;
    requireSquares(space, size, 3);
    this.type = chain.type;
    this.annotations = { states, labels, initial };
    this.diagonal = chain.diagonal.slice();
    this.rates = denseRates(space, chain.rates, identityOrder(new Int32Array(size)));
    this.g = new DenseMatrix(space, size);
    const [exit, x, probe, image] = vectors(space, size, 4);
    const random = seededRandom(size);
    for (let i = 0; i < size; i++) {
      exit[i] = accurateSum(space, this.rates.row(i));
      probe[i] = (random() < 0.5 ? 1 : -1) * (0.5 + random());
    }
    [this.exit, this.x, this.probes] = [exit, x, [probe, image]];
    this.publish(this.recompute(chain, options), options);
  }

  /** The group inverse. */
  inverse(options: DenseOptions): DenseMatrix {
    if (this.stale) this.misfit = this.recompute(this.toChain(), options).misfit;
    return this.g;
  }

  toChain(): SparseChain {
    const { rows: size, values, stride } = this.rates;
    let entries = 0;
    for (let k = 0; k < values.length; k++) if (values[k] > 0) entries++;
    const out = emptyCsr(size, size, entries);
    for (let i = 0, slot = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        if (values[i * stride + j] === 0) continue;
        out.columns[slot] = j;
        out.values[slot++] = values[i * stride + j];
      }
      out.starts[i + 1] = slot;
    }
    return new SparseChain(this.type, out, this.diagonal.slice(), this.annotations);
  }

  /** Replaces a row, or throws and keeps the old one. True if O(n²) work was not enough. */
  replace(state: number, row: Row, options: DenseOptions): boolean {
    const { space, x, probes } = this;
    const inverse = this.inverse(options);
    const old = { rates: new Float64Array(this.rates.row(state)), diagonal: this.diagonal[state] };
    try {
      this.setRow(state, row);
      space.scope(() => {
        const change = space.copyDoubles(row.rates.map((rate, j) => rate - old.rates[j]));
        change[state] = -accurateSum(space, change);
        applyChange(inverse, x, state, change, probes);
      });
      const found = audit(this, inverse, x, probes);
      const sound = found.drift <= MOST_DRIFT && found.misfit <= this.tolerance;
      this.publish(sound ? found : this.recompute(this.toChain(), options), options);
      return !sound;
    } catch (error) {
      this.setRow(state, old);
      this.stale = true;
      throw error;
    }
  }

  private setRow(state: number, { rates, diagonal }: Row): void {
    this.rates.row(state).set(rates);
    this.exit[state] = accurateSum(this.space, this.rates.row(state));
    this.diagonal[state] = diagonal;
  }

  private recompute(chain: SparseChain, options: DenseOptions): Audit {
    const { space, g, x, probes } = this;
    space.scope(() =>
      space.withThreads(denseThreads(options, chain.size), () => {
        const ordered = invert(space, chain, options);
        restoreOrder(ordered, g.values, g.stride);
        ordered.laws.row(0).forEach((p, k) => (x[ordered.order[k]] = p));
      }),
    );
    this.stale = false;
    g.apply(...probes);
    return audit(this, g, x, probes);
  }

  /** On a chain that mixes slowly, a residual in plain precision proves too little. */
  private publish(found: Audit, options: DenseOptions): void {
    const { tolerance } = this;
    const proven =
      found.errorBound <= tolerance
        ? { distribution: new Float64Array(this.x), errorBound: found.errorBound }
        : stationary(this.toChain(), { ...options, method: 'gth', tolerance });
    this.distribution = proven.distribution;
    this.errorBound = proven.errorBound;
    this.misfit = found.misfit;
  }
}
