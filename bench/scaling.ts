// Time and memory against size. It writes the plot in build/scaling.svg.
import { mkdirSync, writeFileSync } from 'node:fs';
import { CHAINS } from './chains';
import { Contest } from './contest';
import { digits, printTable } from './measure';
import { CONTENDERS, type Name } from './native';
import { linePlot, type Series } from './plot';

const PLOTTED: Name[] = ['tandem', 'petri', 'expander'];
const SIZES = [4096, 16_384, 65_536, 262_144, 1_048_576];
const LONGEST = 30;

function* growth(): Iterable<string[]> {
  for (const name of Object.keys(CHAINS) as Name[]) {
    // It has no slow modes for a hierarchy to remove.
    if (name === 'expander') continue;
    const [small, large] = [65_536, 1_048_576].map((states) => {
      const chain = CHAINS[name](states);
      const { seconds, added } = Contest.on(chain, (contest) =>
        contest.ours(3, { method: 'pairwise' }),
      );
      return { time: (1e6 * seconds) / chain.size, bytes: added / chain.size };
    });
    yield [
      name,
      digits(small.time, 2),
      digits(large.time, 2),
      digits(large.time / small.time, 2),
      digits(large.bytes, 2),
    ];
  }
}

function curves(name: Name, colour: number): Series[] {
  const [ours, theirs]: [number, number][][] = [[], []];
  for (const states of SIZES) {
    const chain = CHAINS[name](states);
    Contest.on(chain, (contest) => {
      ours.push([chain.size, contest.ours(3).seconds]);
      const { verdict, seconds } = contest.theirs(CONTENDERS[name][0], LONGEST);
      if (verdict === 'usable') theirs.push([chain.size, seconds]);
    });
  }
  return [
    { name: `${name}, ergodic`, points: ours, colour },
    { name: `${name}, ${CONTENDERS[name][0]}`, points: theirs, colour, dashed: true },
  ];
}

export function linearity(): void {
  const header = ['Chain', 'µs at 65,536', 'µs at 1,048,576', 'Growth', 'Bytes at 1,048,576'];
  printTable("`method: 'pairwise'`, for each state", header, growth());
}

export function scaling(): void {
  const plot = {
    title: 'Time against size',
    x: { label: 'states' },
    y: { label: 'seconds' },
    series: PLOTTED.flatMap(curves),
  };
  mkdirSync(new URL('../build', import.meta.url), { recursive: true });
  writeFileSync(new URL('../build/scaling.svg', import.meta.url), linePlot(plot));
  console.log('Wrote build/scaling.svg.');
}
