import { members, type Partition } from '../../matrix/components';
import { emptyResident, entryCount } from '../../matrix/csr';
import type { Doubles, Ints } from '../../runtime/arrays';
import { RateMatrix } from '../operators/rate-matrix';

/** A coarse rate is at least this, so that underflow cannot make a coarse chain reducible. */
export const LEAST_RATE = 1e-200;

/**
 * The chain among the aggregates whose rates are the flows of x. Its rows are not sorted. `images`
 * gets the coarse entry that each rate went into, as the kernel `aggregateFlows` describes.
 */
export function aggregatedChain(
  { space, outgoing }: RateMatrix,
  partition: Partition,
  x: Doubles,
  images?: Ints,
): RateMatrix {
  const { count, partOf } = partition;
  const lists = members(partition);
  const flows = emptyResident(space, count, count, entryCount(outgoing));
  space.scope(() =>
    space.kernels.aggregateFlows(
      ...([
        count,
        space.copyInts(lists.starts),
        space.copyInts(lists.columns),
        space.copyInts(partOf),
      ] as const),
      ...([outgoing.starts, outgoing.columns, outgoing.values, x, space.ints(count)] as const),
      ...([
        flows.starts,
        flows.columns,
        flows.values,
        images ?? space.rawInts(entryCount(outgoing)),
      ] as const),
    ),
  );
  space.kernels.scaleAbove(0, entryCount(flows), 1, LEAST_RATE, flows.values);
  return new RateMatrix(space, flows);
}
