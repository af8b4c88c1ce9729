// What moves do, by their definition. This runs where code cannot be generated, and words all faults.
import { rounded, show } from '../../base/phrases';
import type { Packing } from '../../chain/packing';
import { Fault } from '../language/place';
import { interpret, type Values } from '../language/terms';
import type { Command, Move, Update } from './composition';
import type { Program } from './program';
import type { Successors } from './successors';

/** Adds the successors of a state, and returns the number of combinations of enabled commands. */
export type Expander = (values: Values, out: Successors) => number;

export interface Machine extends Pick<Program, 'type' | 'variables'> {
  packing: Packing;
}

/** How far the probabilities of a command may be from a sum of 1. */
export const COMMAND_TOLERANCE = 1e-5;

interface Step {
  isEnabled(values: Values): number;
  weights(values: Values): number[];
  updates: ((values: Values, keys: Int32Array, at: number) => void)[];
}

function assigner({ variables, packing }: Machine, update: Update): Step['updates'][0] {
  const assignments = update.assignments.map((each) => ({ ...each, value: interpret(each.value) }));
  return (values, keys, start) => {
    for (const { index, value, at } of assignments) {
      const { name, low, high } = variables[index];
      const next = value(values);
      if (!(next >= low && next <= high)) {
        const problem = `${show(name)} would become ${next}, outside its range of ${low} to ${high}`;
        throw new Fault(problem, 'Widen the range, or tighten the guard.', at);
      }
      keys[start + packing.word[index]] ^=
        ((values[index] - low) ^ (next - low)) << packing.shift[index];
    }
  };
}

function stepOf(machine: Machine, { guard, updates, at }: Command): Step {
  const weights = updates.map(({ weight }) => interpret(weight));
  const isDiscrete = machine.type === 'dtmc';
  return {
    isEnabled: interpret(guard),
    weights(values) {
      const found = weights.map((weight) => weight(values));
      const bad = found.findIndex((weight) => !(weight >= 0 && weight < Infinity));
      if (bad >= 0) {
        const problem = `the ${isDiscrete ? 'probability' : 'rate'} is ${found[bad]}`;
        throw new Fault(problem, 'Make it a finite number of at least 0.', updates[bad].weight.at);
      }
      const sum = found.reduce((a, b) => a + b);
      if (!isDiscrete || Math.abs(sum - 1) <= COMMAND_TOLERANCE) return found;
      const remedy = 'Make them sum to 1. If they are rates, the model is a ctmc.';
      throw new Fault(`the probabilities sum to ${rounded(sum, 7)}`, remedy, at);
    },
    updates: updates.map((update) => assigner(machine, update)),
  };
}

function fire(parties: Step[][], values: Values, out: Successors): number {
  const enabled: Step[][] = [];
  for (const party of parties) {
    const steps = party.filter((step) => step.isEnabled(values));
    if (steps.length === 0) return 0;
    enabled.push(steps);
  }
  const weights = enabled.map((steps) => steps.map((step) => step.weights(values)));
  if (weights.some((party) => party.every((step) => !step.some(Boolean)))) return 0;
  const first = out.count;
  enabled.forEach((steps, p) => {
    const second = out.count;
    steps.forEach(({ updates }, s) =>
      weights[p][s].forEach((weight, u) => {
        if (weight === 0) return;
        const at = out.add(weight);
        updates[u](values, out.keys, at);
      }),
    );
    if (p > 0) out.join(first, second);
  });
  return enabled.reduce((choices, steps) => choices * steps.length, 1);
}

export function interpretMoves(machine: Machine, moves: Move[]): Expander {
  const steps = new Map<Command, Step>();
  const stepFor = (command: Command): Step =>
    steps.get(command) ?? (steps.set(command, stepOf(machine, command)).get(command) as Step);
  const all = moves.map(({ parties }) => parties.map((party) => party.map(stepFor)));
  return (values, out) => all.reduce((choices, parties) => choices + fire(parties, values, out), 0);
}
