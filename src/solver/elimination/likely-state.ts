import { seededRandom } from '../../base/random';
import type { RateMatrix } from '../operators/rate-matrix';

const MOST_STEPS = 20_000;
/** The walk ends once it has looked at this many transitions. */
const MOST_WORK = 200_000;

/** Where a short simulation ends. That is a likely state, unless the chain is too stiff to get there. */
export function likelyState({ size, exit, outgoing }: RateMatrix): number {
  const { starts, columns, values } = outgoing;
  const random = seededRandom(size);
  let state = 0;
  for (let step = Math.min(4 * size, MOST_STEPS), work = 0; step > 0 && work < MOST_WORK; step--) {
    let k = starts[state];
    const last = starts[state + 1] - 1;
    for (let left = random() * exit[state] - values[k]; left > 0 && k < last; work++)
      left -= values[++k];
    state = columns[k];
  }
  return state;
}
