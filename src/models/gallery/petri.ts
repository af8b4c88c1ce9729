import { checkOptions } from '../../base/options';
import type { Chain } from '../../chain/chain';
import { generate, positives, SIZE } from './build';

export interface PetriOptions {
  /** The tokens that start in p1. The default is 10. */
  size?: number;
  /** The rates of t1 to t5: by default 1, 3, 7, 9 and 5. */
  rates?: readonly number[];
}

/** 1² + 2² + … + n² */
function sumOfSquares(n: number): number {
  return (n * (n + 1) * (2 * n + 1)) / 6;
}

/**
 * A stochastic Petri net (Molloy, 1982) with t1: p1 → p2 + p3, t2: p2 → p4, t3: p3 → p5,
 * t4: p4 → p2 and t5: p4 + p5 → p1. State 0 has all tokens in p1.
 */
export function petri(options: PetriOptions = {}): Chain {
  checkOptions('petri', options, { size: SIZE, rates: positives(5) });
  const { size: tokens = 10, rates = [1, 3, 7, 9, 5] } = options;
  // With `away` tokens gone from p1, p2 + p4 = p3 + p5 = away.
  const index = (away: number, p4: number, p5: number): number =>
    sumOfSquares(away) + p4 * (away + 1) + p5;
  return generate('ctmc', sumOfSquares(tokens + 1), 5, (link) => {
    for (let away = 0, state = 0; away <= tokens; away++) {
      for (let p4 = 0; p4 <= away; p4++) {
        for (let p5 = 0; p5 <= away; p5++, state++) {
          if (away < tokens) link(state, index(away + 1, p4, p5), rates[0]);
          if (p4 < away) link(state, index(away, p4 + 1, p5), rates[1]);
          if (p5 < away) link(state, index(away, p4, p5 + 1), rates[2]);
          if (p4 > 0) link(state, index(away, p4 - 1, p5), rates[3]);
          if (p4 > 0 && p5 > 0) link(state, index(away - 1, p4 - 1, p5 - 1), rates[4]);
        }
      }
    }
  });
}
