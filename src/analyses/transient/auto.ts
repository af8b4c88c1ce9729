import { inTurn, type Plan } from '../../base/in-turn';
import { count, rounded } from '../../base/phrases';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { type TimeOutcome, runMethod } from './methods';
import { squaringCost } from './methods/squaring';
import { MOST_JUMPS } from './methods/uniformization';
import type { NamedMethod } from './options';
import { productCost } from './process';
import { type TimeEffort, lastTime, type Start, Stop, type TimeTask } from './task';

/** Up to this work, a few milliseconds, the method with the sharpest proof is taken. */
const CHEAP = 4e6;
/** What an implicit method takes to get going: so many products, and so much besides. */
const WARM_UP = { products: 1500, overhead: 3e7 };
/** Up to this qt, uniformization crosses a decade of time for less than an implicit method does. */
const HEAD_START = 400;
/** Below this tolerance the many steps of BDF gather too much rounding. */
const TIGHT = 3e-11;

interface TimeAttempt {
  method: NamedMethod;
  /** Uniformization goes up to this time first. */
  from?: number;
  budget?: TimeTask['budget'];
}

/** The work of uniformization up to `time`, or Infinity if it cannot get there. */
function jumpingCost({ process, rate, tolerance, options }: TimeTask, time: number): number {
  const mean = rate * time;
  const jumps = process.type === 'dtmc' ? mean : mean + 7 * Math.sqrt(mean) + 10;
  const canReach =
    jumps <= (options.maxIterations ?? MOST_JUMPS) && 2 * mean * UNIT_ROUNDOFF < tolerance;
  return canReach ? jumps * productCost(process) : Infinity;
}

/**
 * The costs of jumping and of squaring are known in advance, and that of an implicit method is not:
 * it is slow while a wave of probability moves through the states. So it runs only while it keeps
 * up with them. If it falls behind, uniformization goes four times as far, and it tries again.
 */
function* attempts(task: TimeTask): Plan<TimeAttempt, TimeEffort> {
  const { process, rate, tolerance } = task;
  const [jumping, squaring] = [jumpingCost(task, lastTime(task)), squaringCost(task)];
  const known = Math.min(jumping, squaring);
  const warmUp = WARM_UP.products * productCost(process) + WARM_UP.overhead;
  const method = tolerance < TIGHT ? 'radau' : 'bdf';

  for (let from = HEAD_START / rate; process.type === 'ctmc';) {
    const head = jumpingCost(task, from);
    if (known <= warmUp + (head < Infinity ? 2 * head : 0)) break;
    const budget = (time: number): number =>
      Math.min(
        known,
        warmUp + (jumpingCost(task, 8 * time) < Infinity ? jumpingCost(task, time) : Infinity),
      );
    const effort = yield { method, from: head < Infinity ? from : undefined, budget };
    if (effort?.overtaken === undefined && known === Infinity && method === 'bdf')
      yield { method: 'radau' };
    if (effort?.overtaken === undefined || budget(effort.overtaken) === known) break;
    from = 4 * Math.max(from, effort.overtaken);
  }

  const jumps = { method: process.type === 'dtmc' ? 'steps' : 'uniformization' } as const;
  const jumpsFirst = jumping <= Math.max(CHEAP, squaring);
  if (jumpsFirst) yield jumps;
  if (squaring < Infinity) yield { method: 'squaring' };
  if (!jumpsFirst) yield jumps;
}

/** The task from `time` on. Uniformization gets there, and answers the stops on the way. */
function resumed(task: TimeTask, time: number): TimeTask {
  const handover = new Stop(time, true);
  const early = task.stops.filter((stop) => stop.time <= time);
  if (early.length === task.stops.length) return task;
  runMethod('uniformization', { ...task, stops: [...early, handover] });
  if (!handover.answer) return task;
  return { ...task, start: handover.answer as Start, stops: task.stops.slice(early.length) };
}

function opening(task: TimeTask): string {
  const { type, size, exit } = task.process;
  const fastest = exit.reduce((most, rate) => Math.max(most, rate));
  const length =
    type === 'dtmc'
      ? `takes ${count(lastTime(task))} steps`
      : `qt is ${count(Number(rounded(fastest * lastTime(task), 2)))}`;
  return `The chain has ${count(size)} ${size === 1 ? 'state' : 'states'}, and ${length}.`;
}

/** Tries methods in turn, each on the stops that are still open, until all meet the tolerance. */
export function solveAutomatically(task: TimeTask): TimeOutcome {
  const story = [opening(task)];
  const unmet = (): Stop[] =>
    task.stops.filter(({ answer }) => !answer || answer.estimate > task.tolerance);
  const make = ({ method, from, budget }: TimeAttempt): TimeOutcome => {
    const open = { ...task, stops: unmet(), budget };
    const own = from === undefined ? open : resumed(open, from);
    const effort = { ...runMethod(method, own), method, reason: '' };
    if (unmet().length > 0) return { ...effort, failure: effort.failure ?? 'missed the tolerance' };
    if (own !== open)
      story.push(`Uniformization went as far as time ${rounded(own.start.time, 3)}.`);
    return { ...effort, failure: undefined };
  };
  // Each stop keeps its own best answer, so the last attempt speaks for all.
  const last = inTurn<TimeAttempt, TimeOutcome>(
    attempts(task),
    { nameOf: ({ method }) => method, make, isBetter: () => true },
    story,
  );
  return { ...last, reason: story.join(' ') };
}
