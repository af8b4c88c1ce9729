// The mean drift of a level whose blocks repeat for ever (Neuts, 1981).
import { stationaryByClass } from '../../analyses/stationary/stationary';
import { InputError } from '../../base/errors';
import { count, rounded } from '../../base/phrases';
import { TripletList } from '../../matrix/assemble';
import { addRowSums, type Blocks, forEachEntry, type Level } from './blocks';
import { chainOf, elimination } from './bottom';
import { type Job, MOST_LEVELS } from './job';

/** A load this near to 1 cannot be told from 1 in doubles. */
const CRITICAL = 1 - 1e-14;

/** The mean rates up and down, as words, if in some closed class of phases the level does not fall. */
export function upwardDrift(job: Job, { up, local, down }: Level): string | undefined {
  const size = local.rows;
  const entries = new TripletList();
  for (const block of [up, local, down])
    forEachEntry(block, (i, j, rate) => i !== j && entries.add(i, j, rate));
  const rates = [up, down].map((block) => addRowSums(block, new Float64Array(size)));
  for (const { states, distribution } of stationaryByClass(
    chainOf(entries, size),
    elimination(job),
  )) {
    const [rise, fall] = rates.map((rate) =>
      states.reduce((sum, i, k) => sum + distribution[k] * rate[i], 0),
    );
    if (rise >= CRITICAL * fall)
      return `it rises at the mean rate ${rounded(rise, 6)} and falls at ${rounded(fall, 6)}`;
  }
  return undefined;
}

/** The same for a level that may not exist, or may not be like its neighbours. */
function driftAt(job: Job, blocks: Blocks, level: number, size: number): string | undefined {
  try {
    const found = blocks.read(level);
    const isSquare = [found.up, found.local, found.down].every((block) => block?.width === size);
    return isSquare ? upwardDrift(job, found) : undefined;
  } catch (error) {
    // A finite process need not describe the levels past its last.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Refuses a process that drifts upward at `top`, and at each doubling of it as far as the limit. */
export function refuseIfRising(job: Job, blocks: Blocks, top: number): void {
  const size = blocks.size(top);
  const drift = driftAt(job, blocks, top, size);
  if (!drift) return;
  for (let level = top; level < MOST_LEVELS;) {
    level = Math.min(2 * level, MOST_LEVELS);
    if (!driftAt(job, blocks, level, size)) return;
  }
  throw new InputError(
    'UNSTABLE',
    `The process is unstable: in level ${count(top)} ${drift}, and it does not fall in any level sampled up to ${count(MOST_LEVELS)}.`,
    'Lower the load, or give a finite process its `lastLevel`.',
  );
}
