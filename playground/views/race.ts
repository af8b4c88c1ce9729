import { count, rounded } from '../../src/base/phrases';
import { readModel, stationary } from '../../src/worker';
import type { Job } from '../activity';
import { bar, fill, html, note, openCard, table } from '../dom';
import { TANDEM } from '../examples';
import { duration } from '../format';
import type { Problem } from '../problem';
import { onDemand } from './on-demand';

/** A smaller chain is solved in about the time that its messages take, so a queue stands in. */
const LEAST_STATES = 10_000;
const STAND_IN = 160;
/** The first lap also compiles the code. */
const LAPS = 3;
const LANES = [
  ['wasm', 'WebAssembly'],
  ['js', 'JavaScript'],
] as const;

function standings(times: number[]): Node {
  const slowest = Math.max(...times.filter(Number.isFinite));
  const rows = LANES.map(([, name], k) => {
    const hasRun = times[k] < Infinity;
    return [
      html('span', {}, name),
      bar(hasRun ? times[k] / slowest : 0),
      hasRun ? duration(times[k]) : '…',
    ];
  });
  const element = table(['Kernels', '', 'Best time'], rows);
  element.className = 'bars';
  return element;
}

export function offerRace(problem: Problem): void {
  const isOwn = problem.chain.size >= LEAST_STATES;
  const course = isOwn
    ? 'this chain'
    : `a tandem queue of ${count(STAND_IN ** 2)} states, as this chain is too small to time`;
  const rules = `The same algorithm on one thread, best of ${LAPS}, on ${course}.`;

  async function race(job: Job): Promise<void> {
    const { chain } = isOwn
      ? problem
      : await readModel(TANDEM, { constants: { size: STAND_IN }, ...job.step('Building a queue') });
    const { method, initial, tolerance } = problem;
    const options = { threads: 1, ...(isOwn && { method, initial, tolerance }) };
    const times = LANES.map(() => Infinity);
    for (let lap = 1; lap <= LAPS; lap++) {
      for (const [k, [backend, name]] of LANES.entries()) {
        const start = performance.now();
        await stationary(chain, { ...options, backend, ...job.step(`${name}, lap ${lap}`) });
        times[k] = Math.min(times[k], performance.now() - start);
        fill(body, standings(times), note(rules));
      }
    }
    const winner = LANES[Number(times[1] < times[0])][1];
    const ratio = rounded(Math.max(...times) / Math.min(...times), 2);
    fill(
      body,
      standings(times),
      note(html('b', {}, `${winner} was ${ratio} times as fast. `), rules),
    );
  }

  const body = openCard(
    'race',
    'WebAssembly against JavaScript',
    onDemand('Race', () => body, race).trigger,
  );
  fill(body, note(rules));
}
