import { integerFrom, POSITIVE, type Rule } from '../../base/options';
import { buildChain } from '../../chain/build';
import type { Chain, ChainType } from '../../chain/chain';
import { TripletList } from '../../matrix/assemble';
import { checkSize } from '../../matrix/limits';

export const SIZE: Rule = integerFrom(1);
export const SEED: Rule = integerFrom(0, 2 ** 31 - 1);

export function positives(length: number): Rule {
  return {
    accepts: (value) =>
      Array.isArray(value) && value.length === length && value.every(POSITIVE.accepts),
    expected: `a list of ${length} positive numbers`,
  };
}

/** Adds a transition. In a DTMC the weights out of a state are scaled to sum to 1. */
export type Link = (from: number, to: number, weight: number) => void;

/** The chain whose transitions `describe` lists, about `degree` for each state. */
export function generate(
  type: ChainType,
  size: number,
  degree: number,
  describe: (link: Link) => void,
): Chain {
  checkSize('The model has', size, size * degree);
  const list = new TripletList(size * degree);
  describe((from, to, weight) => list.add(from, to, weight));
  return buildChain(
    type,
    list.toCsr(size),
    { normalize: true },
    {
      source: (state) => `State ${state}`,
      target: (state) => `state ${state}`,
      advice: () => '',
    },
  );
}
