// Lists the states that satisfy `init … endinit`. Their space may be vast, so it is halved again and
// again, and a part is dropped as soon as interval arithmetic shows that the condition fails there.
import { count } from '../../base/phrases';
import type { Bounds } from '../../chain/packing';
import { type Operator, OPERATORS } from '../language/operators';
import { Fault, refuse } from '../language/place';
import { interpret, type Term } from '../language/terms';

type Interval = readonly [low: number, high: number];

const UNKNOWN: Interval = [-Infinity, Infinity];
/** The most nodes of the condition to evaluate in a row without finding a state. */
const MOST_WORK = 50_000_000;
/** Halving a box takes about as long as evaluating so many nodes. */
const BOX_WORK = 25;

/** These take their extremes at the corners of a box. */
const MONOTONE = new Set('+ - * < <= > >= & | => ! negate min max floor ceil round'.split(' '));

function intervalOf(term: Term, lows: Int32Array, highs: Int32Array): Interval {
  if (term.kind === 'constant')
    return Number.isNaN(term.value) ? UNKNOWN : [term.value, term.value];
  if (term.kind === 'variable') return [lows[term.index], highs[term.index]];
  const { name, type, operands } = term;
  const unknown: Interval = type === 'bool' ? [0, 1] : UNKNOWN;
  const [a, b = a, c] = operands.map((operand) => intervalOf(operand, lows, highs));
  if (name === '?') return a[0] ? b : a[1] ? [Math.min(b[0], c[0]), Math.max(b[1], c[1])] : c;
  if (![...a, ...b].every(Number.isFinite)) return unknown;
  const isApart = a[1] < b[0] || b[1] < a[0];
  if (isApart && (name === '=' || name === '!=')) return name === '=' ? [0, 0] : [1, 1];
  if (!MONOTONE.has(name) && (a[0] < a[1] || b[0] < b[1])) return unknown;
  const { value }: Operator = OPERATORS[name];
  try {
    const corners = [
      value(a[0], b[0], 0),
      value(a[0], b[1], 0),
      value(a[1], b[0], 0),
      value(a[1], b[1], 0),
    ];
    return corners.some(Number.isNaN) ? unknown : [Math.min(...corners), Math.max(...corners)];
  } catch (error) {
    if (error instanceof Fault) return unknown;
    throw error;
  }
}

/** Calls `visit` for each state that satisfies `condition`, with the state in `lows`. */
export function forEachSatisfying(
  condition: Term,
  bounds: readonly Bounds[],
  lows: Int32Array,
  visit: () => void,
): void {
  lows.set(bounds.map(({ low }) => low));
  const highs = Int32Array.from(bounds, ({ high }) => high);
  const holds = interpret(condition);
  /** Boxes yet to search. Each fixes the variables before k, as they stand, and limits variable k. */
  const pending: [k: number, low: number, high: number, isSure: boolean][] = [
    [0, lows[0], highs[0], false],
  ];
  let [work, deepest] = [0, 0];
  for (let box = pending.pop(); box; box = pending.pop()) {
    const [k, low, high, wasSure] = box;
    for (; deepest > k; deepest--)
      [lows[deepest], highs[deepest]] = [bounds[deepest].low, bounds[deepest].high];
    [lows[k], highs[k], deepest] = [low, high, k];
    if ((work += condition.size + BOX_WORK) > MOST_WORK) {
      const problem = `no further initial state was found in ${count(MOST_WORK)} steps of search.`;
      refuse(
        condition.at,
        problem,
        'Give each variable a range of its own in the condition.',
        'TOO_LARGE',
      );
    }
    const [isSure, isPossible] = wasSure ? [1, 1] : intervalOf(condition, lows, highs);
    if (!isPossible) continue;
    const middle = Math.floor((low + high) / 2);
    if (low < high) pending.push([k, middle + 1, high, !!isSure], [k, low, middle, !!isSure]);
    else if (k + 1 < bounds.length) pending.push([k + 1, lows[k + 1], highs[k + 1], !!isSure]);
    else if (isSure || holds(lows)) {
      visit();
      work = 0;
    }
  }
}
