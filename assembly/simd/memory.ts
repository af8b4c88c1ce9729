// Kernels take raw byte addresses. These helpers keep the address arithmetic out of the formulas.

export type Doubles = usize;
export type Ints = usize;

/** The address of x[i]. */
@inline
export function tail(x: Doubles, i: i32): Doubles {
  return x + ((<usize>i) << 3);
}

@inline
export function at(x: Doubles, i: i32): f64 {
  return load<f64>(tail(x, i));
}

@inline
export function set(x: Doubles, i: i32, value: f64): void {
  store<f64>(tail(x, i), value);
}

/** (x[i], x[i + 1]) */
@inline
export function pair(x: Doubles, i: i32): v128 {
  return v128.load(tail(x, i));
}

@inline
export function setPair(x: Doubles, i: i32, value: v128): void {
  v128.store(tail(x, i), value);
}

/** (x[i], x[j]) */
@inline
export function gather(x: Doubles, i: i32, j: i32): v128 {
  return v128.load64_lane(tail(x, j), v128.load64_zero(tail(x, i)), 1);
}

/** The address of list[i]. */
@inline
export function intTail(list: Ints, i: i32): Ints {
  return list + ((<usize>i) << 2);
}

@inline
export function int(list: Ints, i: i32): i32 {
  return load<i32>(intTail(list, i));
}

@inline
export function setInt(list: Ints, i: i32, value: i32): void {
  store<i32>(intTail(list, i), value);
}

/** sum + a·b in each lane */
@inline
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

@inline
export function addLanes(value: v128): f64 {
  return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
}
