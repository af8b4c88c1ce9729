// `stationary(chain)` with no options, against the best native solver for each chain.
import type { Chain } from '../src';
import { count } from '../src/base/phrases';
import { CHAINS, OTHER_RATES, shuffle } from './chains';
import { Contest, type Ours, type Peer, PEERS, type Theirs } from './contest';
import { digits, middle, printTable } from './measure';

export type Name = keyof typeof CHAINS;

/** The peers that can win each chain, the likeliest first. The main comparison runs the rest too. */
export const CONTENDERS: Record<Name, Peer[]> = {
  tandem: ['superlu', 'petsc-hypre', 'petsc-mumps'],
  lattice: ['petsc-hypre', 'superlu'],
  anisotropic: ['superlu', 'petsc-hypre'],
  reliability: ['petsc-ilu', 'petsc-ilu-rcm', 'petsc-hypre', 'superlu'],
  planar: ['superlu', 'petsc-mumps'],
  petri: ['petsc-ilu', 'petsc-ilu-rcm', 'scipy-jacobi'],
  tandem3: ['petsc-ilu', 'petsc-ilu-rcm'],
  expander: ['scipy-jacobi', 'petsc-ilu'],
};
const LONGEST = 30;

/** The fastest peer with a usable answer, as the median of three runs. Losers are stopped early. */
function bestPeer(contest: Contest, peers: Peer[]): Theirs & { peer?: Peer } {
  let best: Theirs & { peer?: Peer } = { verdict: 'slow', seconds: LONGEST };
  for (const peer of new Set(peers)) {
    const result = contest.theirs(peer, best.seconds);
    if (result.verdict === 'missing') console.error(`The peer ${peer} is not installed.`);
    if (result.verdict === 'usable') best = { ...result, peer };
  }
  const { peer } = best;
  if (!peer) return { verdict: 'missing', seconds: NaN };
  const again = [0, 1].map(() => contest.theirs(peer, LONGEST).seconds);
  return { ...best, seconds: middle([best.seconds, ...again]) };
}

const mebibytes = (bytes: number = NaN): string => digits(bytes / 2 ** 20);
const small = (value: number = NaN): string => (value >= 0 ? value.toExponential(0) : '–');
const geometricMean = (values: number[]): string =>
  `**${digits(Math.exp(values.reduce((sum, each) => sum + Math.log(each), 0) / values.length), 3)}**`;

function compare(title: string, make: (name: Name) => Chain, inFull: boolean = false): void {
  const ratios: number[][] = [];
  const details: string[][] = [];
  function* rows(): Iterable<string[]> {
    for (const name of Object.keys(CHAINS) as Name[]) {
      const chain = make(name);
      yield Contest.on(chain, (contest) => {
        const ours: Ours = contest.ours(5);
        const best = bestPeer(contest, [...CONTENDERS[name], ...(inFull ? PEERS : [])]);
        const times = [
          ours.seconds,
          ...(inFull ? [contest.ours(3, { threads: 1 }).seconds, ours.first] : []),
        ];
        const gains = times.map((seconds) => best.seconds / seconds);
        ratios.push(gains);
        details.push([
          ...[name, small(best.error), count(best.negatives ?? NaN), mebibytes(best.peak)],
          ...[small(ours.errorBound), count(ours.negatives), mebibytes(ours.peak)],
        ]);
        const figures = [digits(ours.seconds, 2), ...gains.map((gain) => digits(gain, 2))];
        return [name, best.peer ?? 'none', digits(best.seconds, 2), ours.method, ...figures];
      });
    }
    yield [
      '**geometric mean**',
      '',
      '',
      '',
      '',
      ...ratios[0].map((_, k) => geometricMean(ratios.map((each) => each[k]))),
    ];
  }
  const extra = inFull ? ['On one thread', 'First call'] : [];
  printTable(
    title,
    ['Chain', 'Best peer', 'Its seconds', 'Our method', 'Our seconds', 'Gain', ...extra],
    rows(),
  );
  const sides = [
    'Their error',
    'Their negatives',
    'Their MiB',
    'Our bound',
    'Our negatives',
    'Our MiB',
  ];
  printTable('Accuracy and memory', ['Chain', ...sides], details);
}

const STATES = 262_144;

export function peers(): void {
  compare('About 262,144 states', (name) => CHAINS[name](STATES), true);
}

/** Elimination on the grids, three of which `auto` solves by detailed balance instead. */
export function elimination(): void {
  function* rows(): Iterable<string[]> {
    for (const name of ['tandem', 'lattice', 'anisotropic', 'reliability'] as const) {
      yield Contest.on(CHAINS[name](STATES), (contest) => {
        const { seconds } = contest.ours(5, { method: 'gth' });
        const best = bestPeer(contest, CONTENDERS[name]);
        const figures = [best.seconds, seconds, best.seconds / seconds];
        return [name, best.peer ?? 'none', ...figures.map((figure) => digits(figure, 2))];
      });
    }
  }
  printTable(
    "`method: 'gth'`",
    ['Chain', 'Best peer', 'Its seconds', 'Our seconds', 'Gain'],
    rows(),
  );
}

export function otherRates(): void {
  compare('Other rates', (name) => OTHER_RATES[name](STATES));
}

export function shuffled(): void {
  compare('Shuffled states', (name) => shuffle(CHAINS[name](STATES)));
}

export function smaller(): void {
  compare('About 100,000 states', (name) => CHAINS[name](100_000));
}
