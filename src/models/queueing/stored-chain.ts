// A network's chain, entry by entry. Within a placement, the last station's state varies fastest.
import type { Chain } from '../../chain/chain';
import { TripletList } from '../../matrix/assemble';
import type { Csr } from '../../matrix/csr';
import { chainOf } from '../qbd/bottom';
import type { Step } from './automaton';
import { type Circuit, forEachRoute } from './model';
import { Placements } from './placements';

export type Automata = readonly (readonly Step[])[];

/** Fills in the distance between states that differ by one at each station, and returns the number of states. */
export function findStrides(automata: Automata, counts: Int32Array, strides: Int32Array): number {
  let size = 1;
  for (let h = counts.length - 1; h >= 0; h--) {
    strides[h] = size;
    size *= automata[h][counts[h]].size;
  }
  return size;
}

export function storedChain(
  circuit: Circuit,
  automata: Automata,
  report: (share: number) => void,
): Chain {
  const { queues, routing } = circuit;
  const placements = new Placements(circuit);
  const [strides, nextStrides, digits] = [0, 1, 2].map(() => new Int32Array(queues.length));
  const offsets = [0];
  placements.forEach((counts, k) =>
    offsets.push(offsets[k] + findStrides(automata, counts, strides)),
  );
  const entries = new TripletList();

  placements.forEach((counts, k) => {
    const [offset, size] = [offsets[k], findStrides(automata, counts, strides)];
    const steps = automata.map((automaton, h) => automaton[counts[h]]);
    const addLocal = (i: number, { starts, columns, values }: Csr, share: number): void => {
      for (let s = 0; s < size && values.length > 0 && share > 0; s++) {
        const digit = Math.floor(s / strides[i]) % steps[i].size;
        for (let a = starts[digit]; a < starts[digit + 1]; a++)
          entries.add(
            offset + s,
            offset + s + (columns[a] - digit) * strides[i],
            share * values[a],
          );
      }
    };
    const addMove = (i: number, j: number, share: number): void => {
      const next = counts.slice();
      next[i]--;
      next[j]++;
      findStrides(automata, next, nextStrides);
      const [{ leave }, { enter }] = [steps[i], steps[j]];
      const [fromStride, toStride] = [nextStrides[i], nextStrides[j]];
      nextStrides[i] = nextStrides[j] = 0;
      digits.fill(0);
      for (let s = 0, base = offsets[placements.indexOf(next)]; s < size; s++) {
        for (let a = leave.starts[digits[i]]; a < leave.starts[digits[i] + 1]; a++) {
          for (let b = enter.starts[digits[j]]; b < enter.starts[digits[j] + 1]; b++)
            entries.add(
              offset + s,
              base + leave.columns[a] * fromStride + enter.columns[b] * toStride,
              share * leave.values[a] * enter.values[b],
            );
        }
        for (let h = digits.length - 1; h >= 0; h--) {
          base += nextStrides[h];
          if (++digits[h] < steps[h].size) break;
          base -= digits[h] * nextStrides[h];
          digits[h] = 0;
        }
      }
    };
    steps.forEach(({ moves, repeat }, i) => {
      if (counts[i] === 0) return;
      let stays = 0;
      forEachRoute(routing, i, (j, p) =>
        j === i || counts[j] === queues[j].limit ? (stays += p) : addMove(i, j, p),
      );
      addLocal(i, moves, 1);
      addLocal(i, repeat, stays);
    });
    if (k % 256 === 0) report(k / offsets.length);
  });
  return chainOf(entries, offsets[offsets.length - 1]);
}
