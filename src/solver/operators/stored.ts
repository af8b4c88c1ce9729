import { UNIT_ROUNDOFF } from '../../base/rounding';
import { type Csr, longestRow, makeResident, type ResidentCsr } from '../../matrix/csr';
import { SplitMatrix } from '../../matrix/split-matrix';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Rates } from './rates';

/** More than all that underflow can take from one row of a residual. */
const UNDERFLOW_FLOOR = 2 ** -1000;

/** The generator Q of an irreducible chain, in a workspace. A DTMC has Q = P − I. */
export class StoredRates implements Rates {
  readonly size: number;
  readonly exit: Doubles;
  /** −Q. Hitting times solve systems with it. */
  readonly backward: SplitMatrix;
  readonly forward: SplitMatrix;
  /** What `exit` lacks of the exact sums. */
  private readonly exitLow: Doubles;
  private longest: number | undefined;

  /** `outgoing` holds the rates off the diagonal. */
  constructor(
    readonly space: Workspace,
    readonly outgoing: ResidentCsr,
  ) {
    const size = (this.size = outgoing.rows);
    this.exit = space.rawDoubles(size);
    this.exitLow = space.rawDoubles(size);
    space.kernels.rowSums(0, size, outgoing.starts, outgoing.values, this.exit, this.exitLow);
    this.backward = new SplitMatrix(space, this.exit, outgoing);
    this.forward = this.backward.transposed();
  }

  static load(space: Workspace, rates: Csr): StoredRates {
    return new StoredRates(space, makeResident(space, rates));
  }

  /** Row j holds the rates into state j. */
  get incoming(): ResidentCsr {
    return this.forward.couplings;
  }

  /** More terms than any sum over a row or a column has. */
  private get terms(): number {
    return (this.longest ??= Math.max(longestRow(this.outgoing), longestRow(this.incoming))) + 4;
  }

  /** The slack follows Ogita, Rump and Oishi (2005), with room for the low parts. */
  residual(high: Doubles, low: Doubles, r: Doubles, ceiling: Doubles): void {
    const { starts, columns, values } = this.incoming;
    const slack = 8 * (this.terms * UNIT_ROUNDOFF) ** 2;
    this.space.kernels.imbalance(
      0,
      this.size,
      starts,
      columns,
      values,
      this.exit,
      this.exitLow,
      high,
      low,
      slack,
      UNDERFLOW_FLOOR,
      r,
      ceiling,
    );
  }

  descent(h: Doubles, out: Doubles): void {
    const { starts, columns, values } = this.outgoing;
    const slack = 1.01 * this.terms * UNIT_ROUNDOFF;
    this.space.kernels.descent(0, this.size, starts, columns, values, h, slack, out);
  }
}
