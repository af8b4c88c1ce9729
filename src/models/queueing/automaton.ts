// The states of one station: how many customers it holds, and how many of its servers are in each phase.
import { TripletList } from '../../matrix/assemble';
import type { Csr } from '../../matrix/csr';
import { forEachRoute, type Queue, speedOf } from './model';

/** The transitions from the states with some number of customers. */
export interface Step {
  readonly size: number;
  /** The rates of changing phase. */
  readonly moves: Csr;
  /** The rates at which a service ends and its customer is served again. */
  readonly repeat: Csr;
  /** The rates at which a service ends and its customer leaves. The next in the queue then starts. */
  readonly leave: Csr;
  /** The probabilities of each state after an arrival. */
  readonly enter: Csr;
  /** The rate at which services end, in each state. */
  readonly completions: Float64Array;
}

/** The number of states with n customers: the ways to share the busy servers among the phases. */
export function phaseCount({ service, servers }: Queue, n: number): number {
  const busy = Math.min(n, servers);
  let ways = 1;
  for (let k = 1; k < service.exits.length; k++) ways = Math.round((ways * (busy + k)) / k);
  return ways;
}

/** The states of so many busy servers. Each lists its phases in order, and with how many are in each. */
class Crews {
  readonly list: [phase: number, count: number][][] = [];
  private readonly indices = new Map<string, number>();

  constructor(phases: number, busy: number) {
    const extend = (crew: [number, number][], first: number, left: number): void => {
      if (left === 0) return void this.indices.set(crew.join(), this.list.push(crew) - 1);
      for (let phase = first; phase < phases; phase++) {
        for (let count = left; count >= (phase + 1 < phases ? 1 : left); count--)
          extend([...crew, [phase, count]], phase + 1, left - count);
      }
    };
    extend([], 0, busy);
  }

  /** The index of `crew` once a server has left one phase, and one has joined another. Either may be −1. */
  find(crew: readonly [number, number][], left: number, joined: number): number {
    const counts = new Map(crew);
    if (left >= 0) counts.set(left, (counts.get(left) as number) - 1);
    if (joined >= 0) counts.set(joined, (counts.get(joined) ?? 0) + 1);
    const changed = [...counts].filter(([, count]) => count > 0).sort(([a], [b]) => a - b);
    return this.indices.get(changed.join()) as number;
  }
}

function stepOf(queue: Queue, n: number, crewsAt: (n: number) => Crews): Step {
  const { service, servers, limit, speeds, passes } = queue;
  const [below, here, above] = [Math.max(n - 1, 0), n, Math.min(n + 1, limit)].map(crewsAt);
  const [moves, repeat, leave, enter] = [0, 1, 2, 3].map(() => new TripletList());
  const size = here.list.length;
  const completions = new Float64Array(size);
  const starting = (visit: (phase: number, p: number) => void): void =>
    service.initial.forEach((p, phase) => p > 0 && visit(phase, p));
  const pass = passes?.[n] ?? 1;
  here.list.forEach((crew, i) => {
    for (const [phase, count] of crew) {
      forEachRoute(service.moves, phase, (next, rate) =>
        moves.add(i, here.find(crew, phase, next), count * rate),
      );
      const rate = speeds ? speedOf(queue, n) : count * service.exits[phase];
      if (rate === 0) continue;
      completions[i] += rate;
      starting((next, p) => {
        const j = here.find(crew, phase, next);
        if (n > servers) leave.add(i, j, pass * rate * p);
        if (j === i) return;
        repeat.add(i, j, pass * rate * p);
        moves.add(i, j, (1 - pass) * rate * p);
      });
      if (n <= servers) leave.add(i, below.find(crew, phase, -1), pass * rate);
    }
    if (n < servers) starting((next, p) => enter.add(i, above.find(crew, -1, next), p));
    else if (n < limit) enter.add(i, i, 1);
  });
  return {
    size,
    moves: moves.toCsr(size),
    repeat: repeat.toCsr(size),
    leave: leave.toCsr(size, below.list.length),
    enter: enter.toCsr(size, above.list.length),
    completions,
  };
}

/** A station's transitions for each number of customers. */
export function automatonOf(queue: Queue): Step[] {
  const { service, servers, limit, speeds, passes } = queue;
  const crews: Crews[] = [];
  const crewsAt = (n: number): Crews =>
    (crews[Math.min(n, servers)] ??= new Crews(service.exits.length, Math.min(n, servers)));
  const steps: Step[] = [];
  for (let n = 0; n <= limit; n++) {
    const isAlike = n > servers + 1 && n < limit && !speeds && !passes;
    steps.push(isAlike ? steps[n - 1] : stepOf(queue, n, crewsAt));
  }
  return steps;
}
