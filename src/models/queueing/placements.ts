// The ways to place the customers at the stations. Each is one partition of the chain's states.
import { phaseCount } from './automaton';
import type { Circuit, Queue } from './model';

/** Counts stop here, so that their running sums stay exact. */
export const COUNTLESS = 1e9;

/** The running sums of the ways to place 0, 1, … customers, once one more station is added. */
function addStation(sums: Float64Array, queue: Queue, withPhases: boolean): Float64Array {
  const upTo = (n: number): number => (n < 0 ? 0 : sums[n]);
  const steady = withPhases && queue.service.exits.length > 1 ? queue.servers : 0;
  const sizes = Array.from({ length: steady + 1 }, (_, n) =>
    Math.min(phaseCount(queue, n), COUNTLESS),
  );
  const room = sums.indexOf(sums[sums.length - 1]);
  const next = new Float64Array(sums.length);
  for (let n = 0, total = 0; n < next.length; n++) {
    let ways = sizes[steady] * (upTo(n - steady) - upTo(n - queue.limit - 1));
    for (let k = Math.max(n - room, 0); k < Math.min(steady, n + 1) && ways < COUNTLESS; k++)
      ways += sizes[k] * (upTo(n - k) - upTo(n - k - 1));
    next[n] = total += Math.min(ways, COUNTLESS);
  }
  return next;
}

/** The number of states, or without phases of placements, but at most COUNTLESS. */
export function countStates(
  { population, queues }: Omit<Circuit, 'routing'>,
  withPhases: boolean = true,
): number {
  const sums = queues.reduce<Float64Array>(
    (rest, queue) => addStation(rest, queue, withPhases),
    new Float64Array(population + 1).fill(1),
  );
  return sums[population] - (sums[population - 1] ?? 0);
}

/** The placements in lexicographic order. */
export class Placements {
  /** For each station, the running sums of the ways to place customers at the later ones. */
  private readonly later: Float64Array[] = [];

  constructor(private readonly circuit: Circuit) {
    const { population, queues } = circuit;
    let sums: Float64Array = new Float64Array(population + 1).fill(1);
    for (let h = queues.length - 1; h >= 0; h--)
      sums = addStation((this.later[h] = sums), queues[h], false);
  }

  indexOf(counts: Int32Array): number {
    let index = 0;
    for (let h = 0, left = this.circuit.population; left > 0; h++)
      index += this.later[h][left] - this.later[h][(left -= counts[h])];
    return index;
  }

  /** `counts` is reused. */
  forEach(visit: (counts: Int32Array, index: number) => void): void {
    const { population, queues } = this.circuit;
    const counts = new Int32Array(queues.length);
    const packToEnd = (from: number, customers: number): void => {
      for (let h = queues.length - 1; h >= from; h--)
        customers -= counts[h] = Math.min(customers, queues[h].limit);
    };
    packToEnd(0, population);
    for (let index = 0; ; index++) {
      visit(counts, index);
      let [h, behind] = [queues.length - 1, 0];
      while (h >= 0 && (behind === 0 || counts[h] === queues[h].limit)) behind += counts[h--];
      if (h < 0) return;
      counts[h]++;
      packToEnd(h + 1, behind - 1);
    }
  }
}
