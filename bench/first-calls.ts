// `stationary(ctmc(Q))` with no options, as the first call of a process, against the best peer.
import { type Chain, hittingTimes, stationary } from '../src';
import { count } from '../src/base/phrases';
import { seededRandom } from '../src/base/random';
import { chainOfRates } from '../src/chain/chain';
import { TripletList } from '../src/matrix/assemble';
import { argmax } from '../src/matrix/vector';
import { CHAINS } from './chains';
import { Contest, type Peer } from './contest';
import { FIELD, HARD, spinsLaw } from './field';
import { range } from './field-models';
import { digits, middle, middles, once, printTable } from './measure';
import {
  CONTENDERS,
  fastestPeer,
  geometricMean,
  LONGEST,
  mebibytes,
  type Name,
  small,
} from './native';
import { OTHER_FIELDS } from './other-fields';

type Chains = Record<string, (scale: number) => Chain>;

const ITERATIVE: Peer[] = ['petsc-ilu', 'petsc-sor', 'petsc-jacobi', 'petsc-hypre', 'superlu'];
const ROUNDS = 3;

function compare(
  title: string,
  chains: Chains,
  scale: number,
  peersFor: (name: string) => Peer[],
): void {
  const gains: number[][] = [];
  function* rows(): Iterable<string[]> {
    for (const [name, make] of Object.entries(chains)) {
      const chain = make(scale);
      yield Contest.on(chain, (contest) => {
        const warm = contest.ours(scale < 1 ? 21 : 3);
        const peer = fastestPeer(contest, peersFor(name));
        if (!peer) return [name, count(chain.size), 'none', '', warm.method, digits(warm.first, 2)];
        const rounds = range(ROUNDS).map(() => [
          contest.theirs(peer.name, LONGEST).seconds,
          contest.ours(1).first,
        ]);
        const [theirs, first] = middles(rounds);
        gains.push([theirs / first, theirs / warm.seconds]);
        const figures = [first, ...gains[gains.length - 1]].map((figure) => digits(figure, 2));
        const sides = [
          small(peer.error),
          count(peer.negatives ?? NaN),
          mebibytes(peer.peak),
          small(warm.errorBound),
          mebibytes(warm.peak),
        ];
        return [
          name,
          count(chain.size),
          peer.name,
          digits(theirs, 2),
          warm.method,
          ...figures,
          ...sides,
        ];
      });
    }
    yield [
      '**geometric mean**',
      '',
      '',
      '',
      '',
      '',
      ...[0, 1].map((k) => geometricMean(gains.map((each) => each[k]))),
    ];
  }
  const header = ['Chain', 'States', 'Best peer', 'Its s', 'Our method', 'Our s', 'Gain', 'Warm'];
  printTable(
    title,
    [...header, 'Its error', 'Its negatives', 'Its MiB', 'Our bound', 'Our MiB'],
    rows(),
  );
}

const peersOfField = (name: string): Peer[] =>
  name === 'wright_fisher' ? ['superlu', ...ITERATIVE] : ITERATIVE;

export const field = (): void => compare('The field', FIELD, 1, peersOfField);
export const fieldSmall = (): void =>
  compare('The field at about 10,000 states', FIELD, 0.05, peersOfField);
export const otherFields = (): void => compare('Other fields', OTHER_FIELDS, 1, () => ITERATIVE);

export function gallery(): void {
  const chains = Object.entries(CHAINS).map(([name, make]) => [name, () => make(262_144)]);
  compare('The gallery', Object.fromEntries(chains), 1, (name) => CONTENDERS[name as Name]);
}

/** In the unit of one product of SciPy with the matrix. */
export function hard(): void {
  function* rows(): Iterable<string[]> {
    for (const [name, make] of Object.entries(HARD)) {
      const chain = make(1);
      yield Contest.on(chain, (contest) => {
        const { method, errorBound } = contest.ours(1);
        const law = name === 'spins' ? spinsLaw(Math.log2(chain.size)) : undefined;
        const error =
          law && contest.answer().reduce((total, p, i) => total + Math.abs(p - law[i]), 0);
        const [product, first] = middles(
          range(ROUNDS).map(() => [contest.product(), contest.ours(1).first]),
        );
        return [
          name,
          count(chain.size),
          method,
          digits(first, 2),
          count(Math.round(first / product)),
          small(errorBound),
          small(error),
        ];
      });
    }
  }
  printTable(
    'Chains that no peer solves',
    ['Chain', 'States', 'Method', 'Seconds', 'Products', 'Bound', 'True error'],
    rows(),
  );
}

/** An epidemic with recovery, which ends when nobody is ill. Its states are in a random order. */
function epidemic(people: number): { chain: Chain; targets: number[] } {
  const size = ((people + 1) * (people + 2)) / 2;
  const random = seededRandom(1);
  const keys = Float64Array.from({ length: size }, random);
  const names = range(size).sort((a, b) => keys[a] - keys[b]);
  const at = (well: number, ill: number): number =>
    names[((well + ill) * (well + ill + 1)) / 2 + ill];
  const list = new TripletList();
  for (let well = 0; well <= people; well++) {
    for (let ill = 1; well + ill <= people; ill++) {
      if (well > 0) list.add(at(well, ill), at(well - 1, ill + 1), (2 * well * ill) / people);
      list.add(at(well, ill), at(well, ill - 1), ill);
    }
  }
  return {
    chain: chainOfRates(list.toCsr(size)),
    targets: range(people + 1).map((well) => at(well, 0)),
  };
}

/** The mean times to the likeliest state, beside the stationary vector. Both are warm. */
export function fieldHitting(): void {
  function* rows(): Iterable<string[]> {
    for (const [name, make] of Object.entries(FIELD)) {
      const chain = make(1);
      const targets = [argmax(stationary(chain).distribution)];
      const { method } = hittingTimes(chain, targets);
      const [law, times] = middles(
        range(ROUNDS).map(() => [
          once(() => stationary(chain)),
          once(() => hittingTimes(chain, targets)),
        ]),
      );
      yield [name, method, digits(law), digits(times), digits(times / law, 2)];
    }
  }
  printTable(
    'Milliseconds',
    ['Chain', 'Method', '`stationary`', '`hittingTimes`', 'Ratio'],
    rows(),
  );
  const { chain, targets } = epidemic(1413);
  const seconds = middle(range(ROUNDS).map(() => once(() => hittingTimes(chain, targets)))) / 1000;
  const products = Math.round(seconds / Contest.on(chain, (contest) => contest.product()));
  printTable(
    'A shuffled epidemic',
    ['States', 'Seconds', 'Products'],
    [[count(chain.size), digits(seconds, 2), products]],
  );
}
