import { jumpRate } from '../../src/analyses/transient/process';
import { StoredProcess } from '../../src/analyses/transient/stored';
import { Stop } from '../../src/analyses/transient/task';

/** Two pairs of states with fast rates inside, and slow ones between them. */
export const PAIRED = [
  [0, 1, 1e-8, 0],
  [2, 0, 0, 1e-7],
  [3e-8, 0, 0, 3],
  [0, 1e-8, 1, 0],
];

/** A ring with a chord: mild, with complex eigenvalues. */
export const MILD = [
  [0, 2, 0, 0.5],
  [0, 0, 1.5, 0],
  [0.25, 0, 0, 1],
  [3, 0, 0, 0],
];

/** A task for one method, from state 0 up to `time`. */
export function taskFor(space, chain, time, rewards?) {
  const process = new StoredProcess(space, chain);
  const distribution = Float64Array.from({ length: chain.size }, (_, i) => Number(i === 0));
  return {
    process,
    rate: jumpRate(process),
    start: { time: 0, distribution, reward: 0, gathered: 0, estimate: 0, bound: 0 },
    stops: [new Stop(time, true)],
    rewards: rewards && space.copyDoubles(Float64Array.from(rewards)),
    tolerance: 1e-8,
    options: {},
  };
}
