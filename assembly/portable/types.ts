/*
 * The kernels in this folder are scalar, and are written once for both back ends, in what
 * TypeScript and AssemblyScript have in common. For AssemblyScript the build swaps the import of
 * this file for assembly/indexed.ts. So that both mean the same: give every f64 variable its
 * type, never divide integers, and keep side effects out of the index of a compound assignment.
 */
declare const resident: unique symbol;

/** Doubles inside a workspace. Only these may be given to a kernel. */
export interface Doubles extends Float64Array<ArrayBuffer> {
  readonly [resident]: true;
  subarray(begin?: number, end?: number): Doubles;
}

/** Integers inside a workspace. */
export interface Ints extends Int32Array<ArrayBuffer> {
  readonly [resident]: true;
  subarray(begin?: number, end?: number): Ints;
}

export type i32 = number;
export type f64 = number;
