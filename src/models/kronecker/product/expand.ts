// The stored form of a Kronecker generator.
import { productError, sumError } from '../../../../assembly/portable/exact';
import {
  EARLIER,
  LINK_FIELDS,
  OFFSET,
  OTHER,
  SCALE,
} from '../../../../assembly/portable/link-table';
import { canonical } from '../../../matrix/assemble';
import { type Csr, emptyCsr } from '../../../matrix/csr';
import { blockField, forEachInRow, type LinkPlan } from './plan';

export interface Expansion {
  readonly rates: Csr;
  /** The largest relative error of a rate. Each is computed in twice the precision and rounded once. */
  readonly rounding: number;
}

/** More than the relative error of a sum of products in twice the precision. */
const LEFTOVER = 2 ** -70;

/** `plan` is outgoing, and has at most `capacity` entries. */
export function expandPlan(plan: LinkPlan, capacity: number, scales?: Float64Array): Expansion {
  const { blockCount, links, weights, weightLows, values, valueLows } = plan;
  const size = blockField(plan, blockCount, OFFSET);
  const out = emptyCsr(size, size, capacity);
  /** Where the present row has each column, if that is not before the row's start. */
  const slotOf = new Int32Array(size).fill(-1);
  const lows: number[] = [];
  let [first, end, link, target, scale, rounding] = [0, 0, 0, 0, 1, 0];
  const add = (column: number, k: number): void => {
    const value = scale * (k < 0 ? 1 : values[k]);
    const rate = weights[link] * value;
    const j = target + column;
    if (slotOf[j] < first) {
      out.columns[end] = j;
      lows[end - first] = 0;
      slotOf[j] = end++;
    }
    const slot = slotOf[j];
    const sum = out.values[slot] + rate;
    const lost = productError(weights[link], value, rate) + sumError(out.values[slot], rate, sum);
    lows[slot - first] +=
      lost + weightLows[link] * value + (k < 0 ? 0 : weights[link] * valueLows[k]);
    out.values[slot] = sum;
  };
  for (let block = 0, state = 0; block < blockCount; block++) {
    const last = blockField(plan, block + 1, EARLIER);
    for (let row = 0; state < blockField(plan, block + 1, OFFSET); row++) {
      for (link = blockField(plan, block, EARLIER); link < last; link++) {
        const place = links[link * LINK_FIELDS + SCALE];
        scale = scales && place >= 0 ? scales[place + row] : 1;
        target = blockField(plan, links[link * LINK_FIELDS + OTHER], OFFSET);
        if (scale > 0) forEachInRow(plan, link, row, add);
      }
      for (let slot = first; slot < end; slot++) {
        const high = out.values[slot];
        const rate = (out.values[slot] = high + lows[slot - first]);
        rounding = Math.max(rounding, Math.abs(sumError(high, lows[slot - first], rate)) / rate);
      }
      out.starts[++state] = first = end;
    }
  }
  return { rates: canonical(out), rounding: rounding + LEFTOVER };
}
