// Vectors in hierarchical Tucker form (Hackbusch and Kühn, 2009). The components are halved again
// and again. Each node of that tree has a few frames: vectors over the components below it.
import type { Workspace } from '../../../runtime/workspace';
import { alongBoth, alongMode, type Rows, transposed } from './small-matrices';

export interface Tucker {
  /** At a leaf, the frames themselves. Elsewhere, their coefficients over left ⊗ right. */
  readonly frames: Rows;
  /** How much each frame matters: its singular value. The root has one frame, and this is the norm. */
  readonly weights: Float64Array;
  readonly children?: readonly [left: Tucker, right: Tucker];
}

/** Where the components from `first` to `end` are cut in two. */
export function middleOf(first: number, end: number): number {
  return (first + end) >> 1;
}

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
}

/** scale·⊗ vectors, of which none is zero. */
export function rankOne(vectors: readonly Float64Array[], scale: number = 1): Tucker {
  const weights = Float64Array.of(vectors.reduce((norm, vector) => norm * lengthOf(vector), scale));
  const build = (first: number, end: number): Tucker => {
    const middle = middleOf(first, end);
    if (end - first > 1)
      return {
        frames: { rows: 1, width: 1, values: Float64Array.of(1) },
        weights,
        children: [build(first, middle), build(middle, end)],
      };
    const length = lengthOf(vectors[first]);
    return {
      frames: {
        rows: 1,
        width: vectors[first].length,
        values: vectors[first].map((value) => value / length),
      },
      weights,
    };
  };
  return build(0, vectors.length);
}

/** The tensor times a positive number. */
export function scaled({ frames, weights, children }: Tucker, factor: number): Tucker {
  return {
    frames,
    weights: weights.map((weight) => weight * factor),
    children: children && [scaled(children[0], factor), scaled(children[1], factor)],
  };
}

/** The nodes, each before its children. */
export function nodesOf(node: Tucker): Tucker[] {
  return [node, ...(node.children ?? []).flatMap(nodesOf)];
}

/** The inner products of the frames of `a` with those of `b`. */
function gram(space: Workspace, a: Tucker, b: Tucker): Rows {
  const [left, right] = (a.children ?? []).map((child, side) =>
    gram(space, child, b.children?.[side] as Tucker),
  );
  return space.scope(() => {
    const own = space.copyDoubles(b.frames.values);
    const products = alongMode(space, a.frames, left ? alongBoth(space, left, right, own) : own, 1);
    return transposed({ rows: b.frames.rows, width: a.frames.rows, values: products });
  });
}

export function innerProduct(space: Workspace, a: Tucker, b: Tucker): number {
  return a.weights[0] * b.weights[0] * gram(space, a, b).values[0];
}

/** A node's frames, each multiplied into a product of vectors, and the same for its children. */
interface Contracted {
  readonly sums: Float64Array;
  readonly children: readonly Contracted[];
}

function contractUp(
  { frames, children }: Tucker,
  vectors: readonly Float64Array[],
  first: number,
  end: number,
): Contracted {
  const middle = middleOf(first, end);
  const below = children
    ? [
        contractUp(children[0], vectors, first, middle),
        contractUp(children[1], vectors, middle, end),
      ]
    : [];
  const [left, right] = children
    ? below.map(({ sums }) => sums)
    : [Float64Array.of(1), vectors[first]];
  const sums = new Float64Array(frames.rows);
  for (let i = 0, k = 0; i < frames.rows; i++)
    for (let a = 0; a < left.length; a++)
      for (let b = 0; b < right.length; b++) sums[i] += frames.values[k++] * left[a] * right[b];
  return { sums, children: below };
}

/** The inner product with ⊗ vectors. */
export function contracted(tensor: Tucker, vectors: readonly Float64Array[]): number {
  return tensor.weights[0] * contractUp(tensor, vectors, 0, vectors.length).sums[0];
}

/** For each component, the terms of `contracted` that belong to each of its states. */
export function contractedByComponent(
  tensor: Tucker,
  vectors: readonly Float64Array[],
): Float64Array[] {
  const found: Float64Array[] = [];
  const descend = ({ frames, children }: Tucker, up: Contracted, outside: Float64Array): void => {
    const mixed = new Float64Array(frames.width);
    frames.values.forEach(
      (value, k) => (mixed[k % frames.width] += value * outside[Math.floor(k / frames.width)]),
    );
    if (!children)
      return void found.push(mixed.map((value, i) => value * vectors[found.length][i]));
    const [left, right] = up.children.map(({ sums }) => sums);
    const entry = (a: number, b: number): number => mixed[a * right.length + b];
    descend(
      children[0],
      up.children[0],
      left.map((_, a) => right.reduce((sum, each, b) => sum + each * entry(a, b), 0)),
    );
    descend(
      children[1],
      up.children[1],
      right.map((_, b) => left.reduce((sum, each, a) => sum + each * entry(a, b), 0)),
    );
  };
  descend(tensor, contractUp(tensor, vectors, 0, vectors.length), tensor.weights);
  return found;
}
