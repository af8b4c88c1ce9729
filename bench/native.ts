// The search for the best native solver of a chain.
import { CHAINS, OTHER_RATES, shuffle } from './chains';
import { Contest, type Peer, type Theirs } from './contest';
import { digits, printTable } from './measure';

export type Name = keyof typeof CHAINS;

/** The peers that can win each chain, the likeliest first. */
export const CONTENDERS: Record<Name, Peer[]> = {
  tandem: ['superlu', 'petsc-hypre', 'petsc-mumps'],
  lattice: ['petsc-hypre', 'superlu'],
  anisotropic: ['superlu', 'petsc-hypre'],
  reliability: ['petsc-ilu', 'petsc-ilu-rcm', 'petsc-hypre', 'superlu'],
  planar: ['superlu', 'petsc-mumps'],
  petri: ['petsc-ilu', 'petsc-ilu-rcm', 'petsc-sor'],
  tandem3: ['petsc-ilu', 'petsc-ilu-rcm'],
  expander: ['petsc-jacobi', 'petsc-sor', 'petsc-ilu'],
};
export const LONGEST = 10;

/** The fastest peer with a usable answer. Losers are stopped early. */
export function fastestPeer(
  contest: Contest,
  peers: Peer[],
): (Theirs & { name: Peer }) | undefined {
  let best: (Theirs & { name: Peer }) | undefined;
  for (const name of new Set(peers)) {
    const result = contest.theirs(name, best?.seconds ?? LONGEST);
    if (result.verdict === 'missing') console.error(`The peer ${name} is not installed.`);
    if (result.verdict === 'usable') best = { ...result, name };
  }
  return best;
}

export const mebibytes = (bytes: number = NaN): string => digits(bytes / 2 ** 20);
export const small = (value: number = NaN): string => (value >= 0 ? value.toExponential(0) : '–');
export const geometricMean = (values: number[]): string =>
  `**${digits(Math.exp(values.reduce((sum, each) => sum + Math.log(each), 0) / values.length), 3)}**`;

/** Warm gains on other versions of the gallery's chains. */
export function variants(): void {
  const versions = [
    (name: Name) => OTHER_RATES[name](262_144),
    (name: Name) => shuffle(CHAINS[name](262_144)),
  ];
  const gains: number[][] = [];
  function* rows(): Iterable<string[]> {
    for (const name of Object.keys(CHAINS) as Name[]) {
      const gainOn = (contest: Contest): number => {
        const { seconds } = contest.ours(3);
        return (fastestPeer(contest, CONTENDERS[name])?.seconds ?? LONGEST) / seconds;
      };
      gains.push(versions.map((make) => Contest.on(make(name), gainOn)));
      yield [name, ...gains[gains.length - 1].map((gain) => digits(gain, 2))];
    }
    yield [
      '**geometric mean**',
      ...versions.map((_, k) => geometricMean(gains.map((each) => each[k]))),
    ];
  }
  printTable('Other versions of the gallery', ['Chain', 'Other rates', 'Shuffled states'], rows());
}
