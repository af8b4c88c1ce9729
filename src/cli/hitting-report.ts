// Hitting probabilities and times as a table, CSV or JSON.
import type { PassageResult } from '../analyses/hitting/solver';
import { count, rounded, roundedUp } from '../base/phrases';
import type { Chain } from '../chain/chain';
import { writeCsv, writeJson } from '../io/write';
import { aligned } from './terminal';

export interface Found {
  probabilities: PassageResult;
  times: PassageResult | undefined;
  /** The states to show, if not all. */
  from: number[] | undefined;
  conditional: boolean | undefined;
}

const DIGITS = 10;

/** Only a certainty is shown as 1. */
function probability(p: number): string {
  return p < 1 && rounded(p, DIGITS) === '1' ? `> 0.${'9'.repeat(DIGITS)}` : rounded(p, DIGITS);
}

function time(value: number): string {
  return value >= 10 ** DIGITS
    ? Number(rounded(value, DIGITS)).toExponential()
    : rounded(value, DIGITS);
}

function* mapped<T>(states: Iterable<number>, each: (state: number) => T): Iterable<T> {
  for (const state of states) yield each(state);
}

/** One result for both questions: `values` are the times, if they were asked for. */
function merged({ probabilities, times }: Found): PassageResult {
  if (!times) return probabilities;
  return {
    ...times,
    errorBound: Math.max(times.errorBound, probabilities.errorBound),
    method: times.method === 'graph' ? probabilities.method : times.method,
    iterations: times.iterations + probabilities.iterations,
  };
}

function* tableOf(
  chain: Chain,
  found: Found,
  name: (state: number) => string,
  most: number,
): Iterable<string> {
  const { probabilities, times, from, conditional } = found;
  const { errorBound, method, iterations, backend } = merged(found);
  const total = from?.length ?? chain.size;
  const shown = Array.from({ length: Math.min(total, most) }, (_, k) => from?.[k] ?? k);
  const unit = `mean ${chain.type === 'dtmc' ? 'steps' : 'time'}${conditional ? ' if reached' : ''}`;
  const rows = shown.map((i) => [
    name(i),
    probability(probabilities.values[i]),
    ...(times ? [time(times.values[i])] : []),
  ]);
  yield* aligned([['from', 'probability', ...(times ? [unit] : [])], ...rows]);
  if (total > most)
    yield `… and ${count(total - most)} more. --from picks states, and --csv or --json prints them all.\n`;
  const effort = iterations > 0 ? ` in ${count(iterations)} iterations` : '';
  yield method === 'graph'
    ? '\nExact, from the graph alone.\n'
    : `\nRelative error at most ${roundedUp(errorBound)}, by ${method}${effort} on ${backend}.\n`;
  if (shown.some((i) => times?.values[i] === Infinity && probabilities.values[i] > 0))
    yield 'A mean is infinite where the targets may be missed. --conditional leaves those paths out.\n';
}

export function report(
  chain: Chain,
  found: Found,
  format: 'json' | 'csv' | 'table',
  most: number,
): Iterable<string> {
  const { probabilities, times, from } = found;
  const name = (state: number): string => chain.states?.[state] ?? String(state);
  const column = <T>(each: (state: number) => T): Iterable<T> =>
    mapped(from ?? probabilities.values.keys(), each);
  if (format === 'table') return tableOf(chain, found, name, most);
  if (format === 'csv') {
    return writeCsv(
      ['state', 'probability', ...(times ? ['time'] : [])],
      column((i) => [name(i), probabilities.values[i], ...(times ? [times.values[i]] : [])]),
    );
  }
  const result = merged(found);
  return writeJson({
    ...result,
    values: column((i) => result.values[i]),
    probabilities: column((i) => probabilities.values[i]),
    states: column(name),
  });
}
