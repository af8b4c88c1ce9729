import { stationary } from '../../../analyses/stationary/stationary';
import { TripletList } from '../../../matrix/assemble';
import { forEachEntry } from '../blocks';
import { chainOf, elimination } from '../bottom';
import type { Job } from '../job';
import type { Box } from './box';

/**
 * For each species, the probability of meeting its edge before the closed class. Beyond the edge
 * the process might grow for ever, or end in another class.
 */
export function escapesOf(job: Job, { states, rates, kept, edges }: Box): number[] {
  const size = states.length;
  // The closed class, and the edge of each species, become one absorbing state each.
  const fate = new Int32Array(size).map((_, i) => i);
  edges.forEach((edge, h) => edge?.forEach((i) => (fate[i] = size + 1 + h)));
  for (const i of kept) fate[i] = size;
  if (fate[0] === size || fate.every((end) => end <= size)) return edges.map(() => 0);
  const entries = new TripletList();
  forEachEntry(rates, (i, j, rate) => fate[i] === i && entries.add(i, fate[j], rate));
  const { distribution } = stationary(chainOf(entries, size + 1 + edges.length), {
    ...elimination(job),
    initial: fate[0],
    onProgress: ({ fraction }) => job.run.report('setup', 0, fraction),
  });
  return Array.from(distribution.subarray(size + 1));
}
