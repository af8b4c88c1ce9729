// Finds the reachable states of a model, and numbers them in the order of their values.
import type { Run } from '../../base/run';
import { showValues } from '../../chain/details';
import { RowList, tooManyStates } from '../../chain/explore/row-list';
import { StateTable } from '../../chain/explore/state-table';
import type { Csr } from '../../matrix/csr';
import { inState, refuse } from '../language/place';
import { expanderOf } from './dispatch';
import { forEachSatisfying } from './initial-states';
import type { Expander, Machine } from './interpreted-moves';
import type { Program } from './program';
import { Successors } from './successors';
import { type Unpacker, unpackerOf } from './unpacking';

export interface Reachable {
  keys: Int32Array;
  /** With the self-loops. */
  matrix: Csr;
  initial: number[];
  deadlocks: number[];
}

/** So many successors are looked up together, so that their waits for memory overlap. */
const BATCH = 512;
const STATES_BETWEEN_REPORTS = 1 << 14;

class Search {
  readonly table: StateTable;
  readonly rows = new RowList();
  readonly deadlocks: number[] = [];
  /** The state at hand. */
  readonly values: Int32Array;
  /** The states before this one have their rows. */
  done = 0;
  private readonly out: Successors;
  private readonly unpack: Unpacker;

  constructor(
    private readonly machine: Machine,
    private readonly expand: Expander,
    private readonly maxStates: number,
  ) {
    this.table = new StateTable(machine.packing.width);
    this.unpack = unpackerOf(machine.packing);
    this.out = new Successors(machine.packing.width);
    this.values = new Int32Array(machine.variables.length);
  }

  addStateAtHand(): void {
    this.machine.packing.pack(this.values, this.out.source, 0);
    this.table.add(this.out.source);
    this.checkLimit();
  }

  expandBatch(): void {
    const { table, out, rows } = this;
    for (out.count = 0; out.count < BATCH && this.done < table.size;)
      rows.addRow(this.expandState(this.done++));
    const block = rows.reserve(out.count);
    table.addAll(out.keys, out.count, block.columns, block.used);
    block.values.set(out.weights.subarray(0, out.count), block.used);
    block.used += out.count;
    this.checkLimit();
  }

  /** Adds the successors of a state, and returns how many they are. */
  private expandState(state: number): number {
    const { machine, out, values } = this;
    const { keys, width } = this.table;
    for (let w = 0; w < width; w++) out.source[w] = keys[state * width + w];
    this.unpack(keys, state, values);
    const first = out.count;
    const choices = this.expand(values, out);
    if (out.count === first) {
      this.deadlocks.push(state);
      out.add(1);
    } else if (choices > 1 && machine.type === 'dtmc') {
      for (let k = first; k < out.count; k++) out.weights[k] /= choices;
    }
    return out.count - first;
  }

  private checkLimit(): void {
    const { table, machine, values, maxStates } = this;
    if (table.size <= maxStates) return;
    machine.packing.unpack(table.keys, table.size - 1, values);
    throw tooManyStates(maxStates, `(${showValues(machine.variables, values)})`);
  }
}

function sorted({ table, rows, deadlocks }: Search, starting: number): Reachable {
  const { size, width, keys: found } = table;
  const order = table.sortedOrder();
  const [rank, keys] = [new Int32Array(size), new Int32Array(size * width)];
  for (let i = 0; i < size; i++) {
    rank[order[i]] = i;
    for (let w = 0; w < width; w++) keys[i * width + w] = found[order[i] * width + w];
  }
  return {
    keys,
    matrix: rows.toCsr(rank),
    initial: Array.from(rank.slice(0, starting).sort()),
    deadlocks: Array.from(Int32Array.from(deadlocks, (state) => rank[state]).sort()),
  };
}

export function findReachable(machine: Machine & Program, maxStates: number, run: Run): Reachable {
  const { variables, initial, moves } = machine;
  const search = new Search(machine, expanderOf(machine, moves), maxStates);
  const { table, values } = search;
  try {
    if (Array.isArray(initial)) {
      values.set(initial);
      search.addStateAtHand();
    } else {
      forEachSatisfying(initial, variables, values, () => {
        search.addStateAtHand();
        if (table.size % STATES_BETWEEN_REPORTS === 0) run.report('setup', table.size, 0);
      });
      if (table.size === 0)
        refuse(initial.at, 'no state satisfies this.', 'Check it against the ranges.');
    }
    const starting = table.size;
    for (let batch = 1; search.done < table.size; batch++) {
      search.expandBatch();
      if (batch % 64 === 0) run.report('setup', search.done, search.done / table.size);
    }
    return sorted(search, starting);
  } catch (error) {
    throw inState(error, () => showValues(variables, values));
  }
}
