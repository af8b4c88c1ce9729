import { InputError } from '../base/errors';
import {
  CHECKED_LATER,
  checkOptions,
  checkValue,
  numberWhere,
  type Rules,
  TEXT,
} from '../base/options';
import { count, listed, show } from '../base/phrases';
import { Run, SOLVER_RULES, type SolverOptions } from '../base/run';
import { asSparse, type Chain, type SparseChain, type State } from '../chain/chain';
import { readStateValues } from '../chain/questions';
import { findState, showState } from '../chain/states';
import { CONTENTS, type FileData } from '../io/open';
import { membersOf } from '../matrix/components';
import { identityOrder } from '../matrix/vector';
import { parseFile } from './language/parse';
import { refuse } from './language/place';
import type { Constants } from './language/scope';
import { type Declaration, type Declared, ofKind } from './language/syntax';
import type { Term } from './language/terms';
import { Checker } from './properties/checker';
import { least, most, REPORTS } from './properties/filters';
import { CONSTANTS, readText } from './read-model';

export interface CheckOptions extends SolverOptions {
  /** The largest relative error of each operator's value. The default is 1e-6. */
  tolerance?: number;
  /** The name of the file of properties, for messages. */
  name?: string;
  /** The values of the constants that the properties leave open. */
  constants?: Constants;
  /** The state whose values are reported. The default is the chain's initial states, or else all. */
  initial?: State;
  /** Further reward structures by name, each with what every state earns. */
  rewards?: Readonly<Record<string, ArrayLike<number>>>;
}

export interface PropertyResult {
  /** The text of the property. */
  property: string;
  name?: string;
  /** The least and the largest value, if the initial states differ. True only if it holds in all. */
  value: number | boolean | [number, number];
  /** What `filter(print, …)` lists. */
  printed?: { state: State; value: number | boolean }[];
}

export interface CheckResult {
  states: number;
  /** With the self-loops, as PRISM counts them. */
  transitions: number;
  results: PropertyResult[];
  /** What the user should know of the results. */
  notices: string[];
}

export const DEFAULT_TOLERANCE = 1e-6;
const MOST_PRINTED = 1_000_000;

export const CHECK_RULES: Rules<CheckOptions> = {
  ...SOLVER_RULES,
  tolerance: numberWhere((value) => value >= 1e-12 && value <= 0.1, 'a number from 1e-12 to 0.1'),
  name: TEXT,
  constants: CONSTANTS,
  initial: CHECKED_LATER,
  rewards: {
    accepts: (value) => Object.prototype.toString.call(value) === '[object Object]',
    expected: 'an object that maps names to one number for each state',
  },
};

function checkerFor(chain: SparseChain, declarations: Declaration[], asked: CheckOptions): Checker {
  const {
    tolerance = DEFAULT_TOLERANCE,
    maxIterations,
    backend,
    threads,
    onProgress,
    signal,
  } = asked;
  Run.stopIfAborted(signal);
  const { loops, rewards } = chain.details;
  const added = Object.entries(asked.rewards ?? {}).map(([name, values]) => {
    if (rewards.some((each) => each.name === name))
      throw new InputError(
        'INVALID_OPTION',
        `The model has a reward structure ${show(name)} already.`,
        'Choose another name.',
      );
    const states = readStateValues(chain, `rewards.${name}`, values, 'any');
    return { name, states, transitions: new Float64Array(chain.size) };
  });
  const options = { maxIterations, backend, threads, onProgress, signal };
  return new Checker({ chain, loops, tolerance, options }, [...rewards, ...added], declarations, {
    ...asked.constants,
  });
}

/** The values of a term in `states`, which must all be numbers. */
function valuesIn(checker: Checker, term: Term, states: Int32Array): Float64Array {
  const all = checker.values(term, states);
  const undefinedIn = states.find((state) => Number.isNaN(all[state]));
  if (undefinedIn === undefined) return Float64Array.from(states, (state) => all[state] + 0);
  const problem = `this has no value in the state ${showState(checker.question.chain, undefinedIn)}.`;
  return refuse(term.at, problem, 'Guard against 0/0, and against ∞ − ∞.');
}

/** Checks the names and types of a property now, and solves it later. */
function prepare(
  checker: Checker,
  { name, value, text }: Declared<'property'>,
  starts: Int32Array,
): () => PropertyResult {
  const property = text
    .replace(/("[^"]*")|\/\/.*/g, '$1')
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .join(' ')
    .trim();
  const report = value.kind === 'filter' && REPORTS.includes(value.operator) ? value : undefined;
  const isRange = report?.operator === 'range';
  const term = checker.term(report?.value ?? value, isRange ? 'double' : 'any');
  const condition = report && checker.condition(report.states);
  const typed = (number: number): number | boolean => (term.type === 'bool' ? number > 0 : number);
  return () => {
    const picked = condition ? membersOf(condition()) : new Int32Array(0);
    if (isRange && picked.length === 0)
      refuse(value.at, 'the filter picks 0 states.', 'Check the condition.');
    if (!isRange && picked.length > MOST_PRINTED)
      refuse(
        value.at,
        `the filter would print more than ${count(MOST_PRINTED)} states.`,
        'Pick fewer.',
        'TOO_LARGE',
      );
    const values = valuesIn(checker, term, isRange ? picked : starts);
    const [low, high] = [least(values), most(values)];
    if (term.type === 'bool' && low < high)
      checker.notice(
        `${property} holds in only ${count(membersOf(values).length)} of the ${count(starts.length)} initial states.`,
      );
    const isSpread = isRange || (low < high && term.type !== 'bool');
    const result: PropertyResult = {
      property,
      ...(name && { name }),
      value: isSpread ? [low, high] : typed(low),
    };
    if (!report || isRange) return result;
    const { states } = checker.question.chain;
    const printed = Array.from(valuesIn(checker, term, picked), (number, k) => ({
      state: states?.[picked[k]] ?? picked[k],
      value: typed(number),
    }));
    return {
      ...result,
      printed: printed.filter((each) => each.value || report.operator === 'printall'),
    };
  };
}

/** `check`, for properties that have been parsed and options that have been checked. */
export function checkParsed(
  chain: Chain,
  declarations: Declaration[],
  options: CheckOptions,
): CheckResult {
  const sparse = asSparse(chain);
  const checker = checkerFor(sparse, declarations, options);
  const { initial } = options;
  const starts =
    initial === undefined
      ? membersOf(sparse.initial ?? new Uint8Array(chain.size).fill(1))
      : Int32Array.of(findState(chain, initial, '`initial`'));
  // Every property is looked over before the first is solved, which may take long.
  const jobs = ofKind(declarations, 'property').map((property) =>
    prepare(checker, property, starts),
  );
  const unused = checker.scope.unused(options.constants);
  if (unused.length > 0) checker.notice(`Nothing uses ${listed(unused, 8, show)}.`);
  const results = jobs.map((job) => job());
  if (initial === undefined && !sparse.initial && results.some(({ value }) => Array.isArray(value)))
    checker.notice('The chain has no initial state, so a range is that of all its states.');
  return {
    states: chain.size,
    transitions: sparse.countWithLoops(),
    results,
    notices: [...checker.notices],
  };
}

function parse(
  caller: string,
  chain: Chain,
  properties: FileData,
  options: CheckOptions,
): Declaration[] {
  asSparse(chain);
  checkValue('properties', properties, CONTENTS);
  checkOptions(caller, options, CHECK_RULES);
  return parseFile(readText(options.name ?? 'The property', properties), 'Properties');
}

/**
 * Checks properties in PRISM's language: one, or the contents of a file of them. A chain from
 * `readModel` or `readChain` brings its variables, labels and rewards.
 *
 * @throws ModelError with the line and column of a fault in a property.
 * @example
 * check(chain, 'P=? [ F<=100 "down" ]; S=? [ queue > 3 ]').results;
 */
export function check(chain: Chain, properties: FileData, options: CheckOptions = {}): CheckResult {
  return checkParsed(chain, parse('check', chain, properties, options), options);
}

/**
 * The value of one property or expression in every state. True is 1, and false is 0.
 *
 * @example
 * evaluate(chain, 'queue + (busy ? 1 : 0)');
 */
export function evaluate(
  chain: Chain,
  property: string,
  options: Omit<CheckOptions, 'initial'> = {},
): Float64Array {
  const declarations = parse('evaluate', chain, property, options);
  const properties = ofKind(declarations, 'property');
  if (properties.length !== 1)
    throw new InputError(
      'INVALID_OPTION',
      `${show(property)} holds ${properties.length} properties.`,
      'Give one.',
    );
  const checker = checkerFor(asSparse(chain), declarations, options);
  return valuesIn(
    checker,
    checker.term(properties[0].value),
    identityOrder(new Int32Array(chain.size)),
  );
}
