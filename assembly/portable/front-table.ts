/*
 * The table that drives multifrontal GTH has one record for each front, children before parents.
 * States are numbered in elimination order. A front eliminates a run of consecutive states (its
 * pivots), and passes the rates among the later states that they touch (its border) to its parent.
 *
 * The factors `lower` and `upper` share one layout. Each pivot has a line with one entry for each
 * later pivot of its front and then each border state: in `lower` the rates into the pivot, and in
 * `upper` the probabilities out of it. An entry is a double or, if the factors are `short`, the
 * leading 32 bits of one: six digits, with the whole range of exponents.
 */

export const FIELDS = 8;
/** The first pivot. */
export const FIRST = 0;
/** How many pivots. */
export const PIVOTS = 1;
/** Where the border's states start in the list of borders. */
export const BORDER_START = 2;
export const BORDER_SIZE = 3;
/** Where the first pivot's line starts in each factor. */
export const FACTOR_START = 4;
/** Where the border's rates wait for the parent: in `updates`, or at ~start in the thread's `stack`. */
export const UPDATE_START = 5;
/** The first child, or −1. */
export const CHILD = 6;
/** The parent's next child, or −1. */
export const SIBLING = 7;

/** The most states that one call of `eliminate` takes. */
export const PANEL = 64;
