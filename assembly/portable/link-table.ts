/*
 * The table that drives products with a sum of Kronecker products. The components are cut into a
 * head and a tail, and the states that agree in the head form a block. A link joins two blocks. It
 * stands for a weight, the product of the head's entries, times a small matrix on the tail that
 * many links share.
 *
 * A tail's rows are interleaved in fours and padded with zeros. Those of slice s lie from
 * starts[tail + s] to starts[tail + s + 1], in `columns` and `values`.
 */

/** One record for each block, and one more to end the last. */
export const BLOCK_FIELDS = 5;
/** The block's first state. */
export const OFFSET = 0;
/**
 * Where its links start that lead to earlier blocks, to earlier states of its own, to later states
 * of its own, and to later blocks.
 */
export const EARLIER = 1;
export const OWN = 2;
export const OWN_LATER = 3;
export const LATER = 4;

export const LINK_FIELDS = 3;
/** The block at the other end. */
export const OTHER = 0;
/** Where the tail's slices start, or −1 for an identity. */
export const TAIL = 1;
/** Where `scales` holds one more factor for each state that the link leaves, or −1. */
export const SCALE = 2;

/** A sweep uses all of x. */
export const WHOLE_SWEEP = 0;
/** x counts as zero where the sweep has not yet been. */
export const FRESH_SWEEP = 1;
/** x is the result of a fresh sweep the other way, which has used b and half of the matrix. */
export const RETURN_SWEEP = 2;
