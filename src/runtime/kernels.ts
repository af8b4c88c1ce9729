import type * as reference from './js';

/**
 * The loops that run on every iteration. A kernel allocates nothing and checks nothing. One that
 * starts with `(from, to)` works on that range of rows.
 */
export type Kernels = typeof reference;
