// Matrices in the same tree as the vectors. Each node has a few matrices over its components, so a
// product multiplies the ranks by that number and not by the number of events.
import { TripletList } from '../../../matrix/assemble';
import type { Csr } from '../../../matrix/csr';
import { cached } from '../model/catalogue';
import { diagonalMatrix, forEachEntry } from '../model/factors';
import { middleOf, type Tucker } from './tucker';

/** left ⊗ Σ coefficient·right, in the numbering of the two children. */
export interface Pairing {
  readonly left: number;
  readonly rights: readonly (readonly [right: number, coefficient: number])[];
}

export interface TreeOperator {
  /** The matrices of a leaf, where `null` is the identity. */
  readonly matrices: (Csr | null)[];
  /** The matrices of any other node, each as a sum. */
  readonly sums: Pairing[][];
  /** About the norm of each matrix, and that of all that it is multiplied with outside this node. */
  readonly norms: number[];
  readonly outside: number[];
  /** The root has one matrix. */
  readonly children?: readonly [left: TreeOperator, right: TreeOperator];
}

/** coefficient·⊗ factors, by component in increasing order. Those that it lacks are identities. */
export interface Product {
  readonly coefficient: number;
  readonly factors: readonly (readonly [component: number, matrix: Csr])[];
}

/** √(‖A‖₁·‖A‖∞), which is at least ‖A‖₂. */
function normOf(matrix: Csr): number {
  const [rows, columns] = [new Float64Array(matrix.rows), new Float64Array(matrix.width)];
  forEachEntry(matrix, (i, j, value) => {
    rows[i] += Math.abs(value);
    columns[j] += Math.abs(value);
  });
  const [a, b] = [rows, columns].map((sums) => sums.reduce((most, sum) => Math.max(most, sum)));
  return Math.sqrt(a * b);
}

/** Makes the matrices of a node as they are asked for, each once. */
class Builder implements TreeOperator {
  readonly matrices: (Csr | null)[] = [];
  readonly sums: Pairing[][] = [];
  readonly norms: number[] = [];
  readonly outside: number[] = [];
  readonly children?: readonly [Builder, Builder];
  private readonly known = new Map<unknown, number>();

  constructor(
    private readonly first: number,
    end: number,
  ) {
    const middle = middleOf(first, end);
    if (end - first > 1) this.children = [new Builder(first, middle), new Builder(middle, end)];
  }

  /** The number of the Kronecker product of these factors, which all lie in this node. */
  product(factors: Product['factors']): number {
    const { children } = this;
    if (!children)
      return cached(this.known, factors[0]?.[1], () => this.addMatrix(factors[0]?.[1] ?? null));
    const [left, right] = children.map((child, side) =>
      child.product(factors.filter(([h]) => this.sideOf(h) === side)),
    );
    return cached(this.known, `${left} ${right}`, () =>
      this.addSum([{ left, rights: [[right, 1]] }]),
    );
  }

  /** The number of the sum of these products, which all lie in this node and have a factor. */
  sum(products: readonly Product[]): number {
    const { children } = this;
    if (!children) {
      const list = new TripletList();
      for (const { coefficient, factors } of products)
        forEachEntry(factors[0][1], (i, j, value) => list.add(i, j, coefficient * value));
      const { rows, width } = products[0].factors[0][1];
      return this.addMatrix(list.toCsr(rows, width));
    }
    const pairs = new Map<number, [number, number][]>();
    const add = (left: number, right: number, coefficient: number): unknown =>
      cached(pairs, left, () => []).push([right, coefficient]);
    const inside: Product[][] = [[], []];
    for (const product of products) {
      const halves = children.map((_, side) =>
        product.factors.filter(([h]) => this.sideOf(h) === side),
      );
      if (halves.some(({ length }) => length === 0))
        inside[halves[0].length > 0 ? 0 : 1].push(product);
      else add(children[0].product(halves[0]), children[1].product(halves[1]), product.coefficient);
    }
    if (inside[0].length > 0) add(children[0].sum(inside[0]), children[1].product([]), 1);
    if (inside[1].length > 0) add(children[0].product([]), children[1].sum(inside[1]), 1);
    return this.addSum(Array.from(pairs, ([left, rights]) => ({ left, rights })));
  }

  /** Passes `outside` down the tree. */
  weigh(): void {
    if (!this.children) return;
    const [a, b] = this.children;
    this.sums.forEach((pairings, own) => {
      for (const { left, rights } of pairings) {
        for (const [right, coefficient] of rights) {
          a.outside[left] += this.outside[own] * Math.abs(coefficient) * b.norms[right];
          b.outside[right] += this.outside[own] * Math.abs(coefficient) * a.norms[left];
        }
      }
    });
    for (const child of this.children) child.weigh();
  }

  private sideOf(component: number): number {
    return component < (this.children?.[1].first ?? 0) ? 0 : 1;
  }

  private addMatrix(matrix: Csr | null): number {
    this.norms.push(matrix ? normOf(matrix) : 1);
    this.outside.push(0);
    return this.matrices.push(matrix) - 1;
  }

  private addSum(pairings: Pairing[]): number {
    const [a, b] = this.children as readonly Builder[];
    let norm = 0;
    for (const { left, rights } of pairings)
      for (const [right, coefficient] of rights)
        norm += Math.abs(coefficient) * a.norms[left] * b.norms[right];
    this.norms.push(norm);
    this.outside.push(0);
    return this.sums.push(pairings) - 1;
  }
}

/** The sum of products that each have a factor, or the identity if none is given. */
export function operatorOf(components: number, products?: readonly Product[]): TreeOperator {
  const root = new Builder(0, components);
  root.outside[products ? root.sum(products) : root.product([])] = 1;
  root.weigh();
  return root;
}

/** The diagonal matrix of tensor / ⊗ roots. Its norms are root mean squares under ⊗ roots². */
export function diagonalOperator(tensor: Tucker, roots: readonly Float64Array[]): TreeOperator {
  let leaves = 0;
  const build = (
    { frames: { rows, width, values }, weights, children }: Tucker,
    scale: number,
  ): TreeOperator => {
    const lines = Array.from({ length: rows }, (_, i) =>
      values.subarray(i * width, (i + 1) * width),
    );
    const sizes = {
      norms: lines.map(() => scale),
      outside: Array.from(weights, (weight) => weight / scale),
    };
    if (!children) {
      const root = roots[leaves++];
      return {
        ...sizes,
        sums: [],
        matrices: lines.map((line) =>
          diagonalMatrix(line.map((value, i) => (scale * value) / root[i])),
        ),
      };
    }
    const [lefts, rights] = children.map(({ weights: each }) => Array.from(each.keys()));
    const sums = lines.map((line) =>
      lefts.map((left) => ({
        left,
        rights: rights.map((right) => [right, scale * line[left * rights.length + right]] as const),
      })),
    );
    return {
      ...sizes,
      sums,
      matrices: [],
      children: [build(children[0], 1), build(children[1], 1)],
    };
  };
  return build(tensor, tensor.weights[0]);
}
