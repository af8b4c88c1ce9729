// A network's chain in hierarchical Kronecker form: a component for each station, a partition for each placement.
import type { StationaryResult } from '../../analyses/stationary/result';
import { stationary } from '../../analyses/stationary/stationary';
import { InputError } from '../../base/errors';
import { count } from '../../base/phrases';
import type { SolverOptions } from '../../base/run';
import { TripletList } from '../../matrix/assemble';
import { type Csr, entryCount } from '../../matrix/csr';
import type { CsrInput } from '../../matrix/input';
import { kroneckerChain, type KroneckerEvent } from '../kronecker';
import { forEachEntry } from '../qbd/blocks';
import type { Step } from './automaton';
import { canBlock, type Circuit, forEachRoute } from './model';
import { countStates, Placements } from './placements';
import type { Automata } from './stored-chain';

const MOST_BLOCKS = 2_000_000;

/** A station as a component, whose states are in order of the number of customers. */
function componentOf(
  steps: readonly Step[],
): { size: number; subsets: Int32Array[] } & Record<
  'moves' | 'repeat' | 'leave' | 'enter' | 'full',
  CsrInput
> {
  const offsets = [0];
  const subsets = steps.map(({ size }, n) => {
    offsets.push(offsets[n] + size);
    return new Int32Array(size).map((_, k) => offsets[n] + k);
  });
  const size = offsets[steps.length];
  const matrixOf = (entries: TripletList): CsrInput => {
    const { starts, columns, values } = entries.toCsr(size);
    return { shape: [size, size], indptr: starts, indices: columns, data: values };
  };
  const assemble = (blockOf: (step: Step) => Csr, change: number): CsrInput => {
    const entries = new TripletList();
    steps.forEach((step, n) =>
      forEachEntry(blockOf(step), (i, j, value) =>
        entries.add(offsets[n] + i, offsets[n + change] + j, value),
      ),
    );
    return matrixOf(entries);
  };
  const full = new TripletList();
  for (const state of subsets[steps.length - 1]) full.add(state, state, 1);
  return {
    size,
    subsets,
    moves: assemble(({ moves }) => moves, 0),
    repeat: assemble(({ repeat }) => repeat, 0),
    leave: assemble(({ leave }) => leave, -1),
    enter: assemble(({ enter }) => enter, 1),
    full: matrixOf(full),
  };
}

export function solveKronecker(
  circuit: Circuit,
  automata: Automata,
  options: SolverOptions,
): StationaryResult<string> {
  const { queues, routing } = circuit;
  const blocks = countStates(circuit, false) * (entryCount(routing) + queues.length);
  if (blocks > MOST_BLOCKS) {
    const problem = `The Kronecker form has up to ${count(blocks)} blocks, and the limit is ${count(MOST_BLOCKS)}.`;
    throw new InputError('TOO_LARGE', problem, "Use `method: 'sparse'`, or `'auto'`.");
  }
  const components = automata.map(componentOf);
  const events: KroneckerEvent[] = [];
  const add = (rate: number, factors: Record<number, CsrInput>): void => {
    if (Object.values(factors).every(({ data }) => data.length > 0)) events.push({ rate, factors });
  };
  components.forEach(({ moves, repeat, leave }, i) => {
    add(1, { [i]: moves });
    forEachRoute(routing, i, (j, p) => {
      if (j === i) return add(p, { [i]: repeat });
      add(p, { [i]: leave, [j]: components[j].enter });
      if (canBlock(circuit, queues[j])) add(p, { [i]: repeat, [j]: components[j].full });
    });
  });
  const partitions: Int32Array[][] = [];
  new Placements(circuit).forEach((counts) =>
    partitions.push(components.map(({ subsets }, h) => subsets[counts[h]])),
  );
  return stationary(
    kroneckerChain({ sizes: components.map(({ size }) => size), events, partitions }),
    options,
  );
}
