// The operators P, S and R: what each asks, and how its threshold is judged.
import type { RelativeMeans } from '../../analyses/long-run/relative';
import { listed, show } from '../../base/phrases';
import type { Reward } from '../../chain/details';
import { OPERATORS } from '../language/operators';
import { locate, type Place, refuse } from '../language/place';
import type { Expression, Path, Query, TimeWindow, Type } from '../language/syntax';
import { afterJump, negated, type Until, untilProbabilities } from './paths';
import {
  bySign,
  complement,
  type Marks,
  type Question,
  rewardBefore,
  totalReward,
  type Wanted,
} from './question';
import { expectedValues } from './timed';

/** A value for each state, which is worked out when it is asked for. */
export interface Field {
  type: Type;
  values(wanted: Wanted): Float64Array;
}

/** What a query needs of the property around it. */
export interface Surroundings {
  readonly question: Question;
  readonly rewards: readonly Reward[];
  readonly longRun: RelativeMeans;
  /** Checks a condition now, and finds its states later. */
  condition(expression: Expression): () => Marks;
  constant(expression: Expression, due: Type, role: string): number;
  notice(text: string): void;
}

/** With `isNegated`, a probability is that of the opposite. */
type Solve = (wanted: Wanted, isNegated?: boolean) => Float64Array;

function timeOf(around: Surroundings, expression: Expression): number {
  const time = around.constant(expression, 'double', 'the time');
  if (!(time >= 0 && time < Infinity))
    refuse(expression.at, `the time is ${time}.`, 'Make it finite and at least 0.');
  if (around.question.chain.type === 'dtmc' && !Number.isInteger(time))
    refuse(
      expression.at,
      `the time is ${time}, and a DTMC moves in whole steps.`,
      'Use a whole number.',
    );
  return time;
}

function windowOf(
  around: Surroundings,
  window: TimeWindow | null,
): Pick<Until, 'from' | 'to' | 'isDelayed'> {
  let from = window?.from ? timeOf(around, window.from) : 0;
  let to = window?.to ? timeOf(around, window.to) : Infinity;
  if (window?.to && to < from)
    refuse(
      window.to.at,
      `the interval runs from ${from} back to ${to}.`,
      'Put the earlier time first.',
    );
  const isDiscrete = around.question.chain.type === 'dtmc';
  if (window?.isOpen && window.to && (isDiscrete || to === 0)) to--;
  if (window?.isOpen && window.from && isDiscrete) from++;
  return { from, to, isDelayed: from > 0 || Boolean(window?.isOpen && window.from) };
}

function pathSolver(around: Surroundings, path: Path): Solve {
  const { question } = around;
  const { operator } = path;
  const [first, second] = [path.left && around.condition(path.left), around.condition(path.right)];
  if (operator === 'X')
    return (_, isNegated) => afterJump(question, isNegated ? complement(second()) : second());
  const window = windowOf(around, path.window);
  return (wanted, isNegated) => {
    const b = second();
    const a = first?.() ?? new Uint8Array(b.length).fill(Number(operator === 'F'));
    // F b is true U b, G b is false R b, and a W b is b R (a | b).
    const [left, right] = operator === 'W' ? [b, a.map((holds, i) => holds | b[i])] : [a, b];
    const until = { ...window, left, right, isRelease: operator !== 'F' && operator !== 'U' };
    return untilProbabilities(question, isNegated ? negated(until) : until, wanted);
  };
}

function structureOf(around: Surroundings, choice: Expression | null, at: Place): Reward {
  const { rewards } = around;
  if (rewards.length === 0) refuse(at, 'the chain has no rewards.', 'Add a reward structure.');
  const key =
    choice?.kind === 'quoted'
      ? choice.name
      : choice
        ? around.constant(choice, 'int', 'the reward structure')
        : 1;
  const found =
    typeof key === 'string' ? rewards.find(({ name }) => name === key) : rewards[key - 1];
  const known = rewards.map(({ name }, k) => name ?? k + 1);
  return (
    found ??
    refuse(
      choice?.at ?? at,
      `there is no reward structure ${show(key)}.`,
      `Use one of ${listed(known, 12, show)}.`,
    )
  );
}

function rewardSolver(around: Surroundings, query: Extract<Query, { kind: 'reward' }>): Solve {
  const { question, longRun } = around;
  const { measure, operand } = query;
  const structure = structureOf(around, query.structure, query.at);
  const earned = (): Float64Array => {
    const [sums, { states }] = [structure.transitions.slice(), structure];
    for (let i = 0; i < sums.length; i++) sums[i] += states[i];
    return sums;
  };
  if (!operand)
    return () =>
      bySign(earned(), (part) =>
        measure === 'S' ? longRun.of(part) : totalReward(question, part),
      );
  if (measure === 'F') {
    const condition = around.condition(operand);
    return () => {
      const targets = condition();
      // Gains and losses are infinite together, where the targets may be missed.
      const values = bySign(earned(), (part) => rewardBefore(question, targets, part));
      return values.map((value) => (Number.isNaN(value) ? Infinity : value));
    };
  }
  const [time, isCumulative] = [timeOf(around, operand), measure === 'C'];
  return (wanted) =>
    bySign(isCumulative ? earned() : structure.states, (values) =>
      expectedValues(question, { values, time, isCumulative }, wanted),
    );
}

function solverOf(around: Surroundings, query: Query): Solve {
  if (query.kind === 'probability') return pathSolver(around, query.path);
  if (query.kind === 'reward') return rewardSolver(around, query);
  const states = around.condition(query.states);
  return (_, isNegated) =>
    around.longRun.of(new Float64Array(isNegated ? complement(states()) : states()));
}

export function queryField(around: Surroundings, query: Query): Field {
  const { bound, at } = query;
  const solve = solverOf(around, query);
  if (!bound) return { type: 'double', values: (wanted) => solve(wanted) };
  const threshold = around.constant(bound.value, 'double', 'the threshold');
  const isProbability = query.kind !== 'reward';
  if (Number.isNaN(threshold) || (isProbability && (threshold < 0 || threshold > 1)))
    refuse(
      bound.value.at,
      `the threshold is ${threshold}.`,
      `Use a ${isProbability ? 'probability from 0 to 1' : 'number'}.`,
    );
  const meets = OPERATORS[bound.relation].value;
  return {
    type: 'bool',
    values(wanted) {
      // Rounding hides how near to 1 a probability is, but not whether the opposite has any chance.
      if (isProbability && threshold === 1)
        return solve(wanted, true).map((miss) => meets(Number(miss === 0), 1, 0));
      const values = solve(wanted);
      const isClose = (value: number): boolean =>
        Math.abs(value - threshold) < around.question.tolerance * Math.abs(threshold);
      if (wanted ? wanted.some((state) => isClose(values[state])) : values.some(isClose)) {
        const place = `${at.file.name}, line ${locate(at).line}`;
        around.notice(
          `${place}: a value is within the tolerance of the threshold ${threshold}, so it may lie on either side.`,
        );
      }
      return values.map((value) => meets(value, threshold, 0));
    },
  };
}
