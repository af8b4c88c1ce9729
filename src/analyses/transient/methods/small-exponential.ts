import { DenseMatrix } from '../../../matrix/dense';
import { axpy, copy, norm1, scale, vectors } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';

/** Enough terms of Taylor's series for a matrix of norm 1/2. */
const TERMS = 15;

/** Solves y′ = G·y for a small matrix with entries of either sign, by scaling and squaring. */
export class SmallExponential {
  /** A power of 2 with ‖G‖·unit ≤ 1/2. */
  readonly unit: number;
  /** e^(G·unit·2ʲ) − I. Without the identity a slow mode would lose its digits. */
  private readonly powers: DenseMatrix[] = [];
  private readonly term: Doubles;
  private readonly spare: Doubles;

  /** Its arrays belong to the scope of each call. */
  constructor(private readonly matrix: DenseMatrix) {
    const { space, rows } = matrix;
    let norm = 1;
    for (let i = 0; i < rows; i++) norm = Math.max(norm, norm1(space, matrix.row(i)));
    this.unit = 2 ** -Math.ceil(Math.log2(2 * norm));
    [this.term, this.spare] = vectors(space, rows, 2);
  }

  /** y ← e^(G·time)·y */
  advance(y: Doubles, time: number): void {
    const { matrix, unit, term, spare } = this;
    const { space } = matrix;
    const rest = time % unit;
    copy(space, y, term);
    for (let k = 1; rest > 0 && k <= TERMS; k++) {
      matrix.apply(term, spare);
      scale(space, rest / k, spare, term);
      axpy(space, 1, term, y);
    }
    for (let level = 0, length = unit; length <= time; level++, length *= 2) {
      if (time % (2 * length) < length) continue;
      this.power(level).apply(y, spare);
      axpy(space, 1, spare, y);
    }
  }

  private power(level: number): DenseMatrix {
    const { matrix, powers, unit } = this;
    const { space, rows } = matrix;
    while (powers.length <= level) {
      const [last, next] = [powers.at(-1), new DenseMatrix(space, rows)];
      powers.push(next);
      if (last) {
        scale(space, 2, last.values, next.values);
        next.addProduct(last, last);
        continue;
      }
      const product = new DenseMatrix(space, rows);
      for (let k = TERMS; k >= 1; k--) {
        next.addIdentity(1);
        product.setProduct(matrix, next);
        scale(space, unit / k, product.values, next.values);
      }
    }
    return powers[level];
  }
}
