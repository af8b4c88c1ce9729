// Works out which commands of which modules fire together.
import { count, show } from '../../base/phrases';
import { type Place, refuse } from '../language/place';
import type { Declared, Named, Process } from '../language/syntax';
import type { Term } from '../language/terms';

export interface Update {
  weight: Term;
  assignments: { index: number; value: Term; at: Place }[];
}

export interface Command {
  action: string;
  guard: Term;
  updates: Update[];
  at: Place;
}

/** Takes one enabled command from each party, in every combination. */
export interface Move {
  action: string;
  parties: Command[][];
}

export interface Module {
  name: string;
  commands: Command[];
}

/** A `system` block can multiply moves. This counts each command once for every move that has it. */
const MOST_COMMANDS = 1_000_000;

function byAction<T extends { action: string }>(items: T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    if (!groups.get(item.action)?.push(item)) groups.set(item.action, [item]);
  }
  return groups;
}

function movesOf({ commands }: Module): Move[] {
  return [...byAction(commands)].flatMap(([action, party]) =>
    action ? { action, parties: [party] } : party.map((alone) => ({ action, parties: [[alone]] })),
  );
}

/** Both sides at once. They take the `shared` actions together: by default, all that both have. */
function parallel(left: Move[], right: Move[], shared?: Named[] | null): Move[] {
  const partners = byAction(right);
  const together = new Set(
    shared?.map(({ name }) => name) ??
      left.map(({ action }) => action).filter((action) => action && partners.has(action)),
  );
  const joined: Move[] = [];
  let commands = 0;
  for (const { action, parties } of left) {
    if (!together.has(action)) joined.push({ action, parties });
    for (const partner of (together.has(action) && partners.get(action)) || []) {
      const all = [...parties, ...partner.parties];
      joined.push({ action, parties: all });
      if ((commands += all.reduce((sum, party) => sum + party.length, 0)) <= MOST_COMMANDS)
        continue;
      const problem = `the ways to synchronise on ${show(action)} take more than ${count(MOST_COMMANDS)} commands.`;
      refuse(all[0][0].at, problem, 'Simplify the system block.', 'TOO_LARGE');
    }
  }
  return joined.concat(right.filter(({ action }) => !together.has(action)));
}

/** The moves of a model. With no `system` block, all modules synchronise on the actions they share. */
export function compose(modules: Module[], system?: Declared<'system'>): Move[] {
  if (!system) return modules.map(movesOf).reduce((left, right) => parallel(left, right));
  const unused = new Map(modules.map((module) => [module.name, module]));
  const known = new Set(modules.flatMap(({ commands }) => commands.map(({ action }) => action)));
  const check = ({ name, at }: Named): void => {
    if (!known.has(name))
      refuse(at, `no command has the action ${show(name)}.`, 'Check its spelling.');
  };
  const visit = (process: Process): Move[] => {
    if (process.kind === 'parallel') {
      const parts = process.parts.map(visit);
      for (const names of process.shared) names?.forEach(check);
      return parts.reduce((left, right, k) => parallel(left, right, process.shared[k - 1]));
    }
    if (process.kind === 'relabelled') {
      return process.steps.reduce((moves, pairs) => {
        for (const [from] of pairs) check(from);
        const names = new Map(pairs.map(([from, to]) => [from.name, (known.add(to), to)]));
        return moves.map((move) => ({ ...move, action: names.get(move.action) ?? move.action }));
      }, visit(process.process));
    }
    const module = unused.get(process.name);
    unused.delete(process.name);
    const problem = `${show(process.name)} is not a module, or has been used already.`;
    return module ? movesOf(module) : refuse(process.at, problem, 'Name each module once.');
  };
  const moves = visit(system.process);
  for (const name of unused.keys())
    refuse(system.at, `the system leaves out the module ${show(name)}.`, 'Name each module once.');
  return moves;
}
