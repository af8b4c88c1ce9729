/** Half the distance from 1 to the next double: the largest relative error of one operation. */
export const UNIT_ROUNDOFF = 2 ** -53;

/** More than all that underflow can take from one row of a residual. */
export const UNDERFLOW_FLOOR = 2 ** -1000;
