// A stationary result as a table, CSV or JSON.
import { accurateSum } from '../../assembly/portable/exact';
import type { StationaryResult } from '../analyses/stationary/result';
import { count, roundedUp } from '../base/phrases';
import type { Chain } from '../chain/chain';
import { writeCsv, writeJson } from '../io/write';
import { aligned, bar } from './terminal';

/** A result for the whole chain, or for the `states` of one closed class. */
export type Part = StationaryResult & { states?: number[] };

function nameOf(chain: Chain, part: Part, k: number): string {
  const state = part.states?.[k] ?? k;
  return chain.states?.[state] ?? String(state);
}

function* namesOf(chain: Chain, part: Part): Iterable<string> {
  for (let k = 0; k < part.distribution.length; k++) yield nameOf(chain, part, k);
}

/** The probability of each label of the chain. */
function labelMasses({ labels }: Chain, { distribution, states }: Part): [string, number][] {
  if (states) return [];
  return Array.from(labels, ([name, members]) => {
    const masses = Float64Array.from(members, (state) => distribution[state]);
    return [name, accurateSum(0, masses.length, masses)];
  });
}

/** The `most` likeliest entries, likeliest first, or all in their own order if they are few. */
function likeliest(distribution: Float64Array, most: number): number[] {
  if (distribution.length <= most) return Array.from(distribution.keys());
  const least = distribution.slice().sort()[distribution.length - most];
  const above: number[] = [];
  const level: number[] = [];
  distribution.forEach((p, k) => {
    if (p > least) above.push(k);
    else if (p === least && level.length < most) level.push(k);
  });
  return [...above.sort((a, b) => distribution[b] - distribution[a]), ...level].slice(0, most);
}

function probability(p: number): string {
  if (p === 0) return '0';
  return p < 1e-4 ? p.toExponential(6) : p.toFixed(10);
}

function* tableOf(chain: Chain, part: Part, most: number): Iterable<string> {
  const { distribution, method, iterations, errorBound, backend } = part;
  const shown = likeliest(distribution, most);
  const largest = shown.reduce((top, k) => Math.max(top, distribution[k]), 0);
  const rows = shown.map((k) => [
    nameOf(chain, part, k),
    probability(distribution[k]),
    bar(distribution[k] / largest),
  ]);
  yield* aligned([['state', 'probability'], ...rows]);
  const hidden = distribution.length - shown.length;
  if (hidden > 0) yield `… and ${count(hidden)} more. --csv or --json prints them all.\n`;
  const labels = labelMasses(chain, part).map(([name, p]) => [name, probability(p)]);
  if (labels.length > 0) yield* ['\n', ...aligned([['label', 'probability'], ...labels])];
  const effort = iterations > 0 ? ` in ${count(iterations)} iterations` : '';
  yield `\nError at most ${roundedUp(errorBound)} (1-norm), by ${method}${effort} on ${backend}.\n`;
}

function* csvRows(chain: Chain, parts: Part[]): Iterable<(string | number)[]> {
  for (const [index, part] of parts.entries()) {
    for (let k = 0; k < part.distribution.length; k++) {
      const row = [nameOf(chain, part, k), part.distribution[k]];
      yield part.states ? [index, ...row] : row;
    }
  }
}

/** `parts` is one result, or a list with one for each closed class. */
export function* report(
  chain: Chain,
  parts: Part | Part[],
  format: 'json' | 'csv' | 'table',
  most: number,
): Iterable<string> {
  const byClass = Array.isArray(parts);
  const list = byClass ? parts : [parts];
  if (format === 'csv')
    return yield* writeCsv(
      [...(byClass ? ['class'] : []), 'state', 'probability'],
      csvRows(chain, list),
    );
  if (format === 'json') {
    const plain = list.map((part) => {
      const labels = labelMasses(chain, part);
      return {
        ...part,
        states: namesOf(chain, part),
        labels: labels.length > 0 ? Object.fromEntries(labels) : undefined,
      };
    });
    return yield* writeJson(byClass ? plain : plain[0]);
  }
  for (const [index, part] of list.entries()) {
    if (byClass) yield `${index > 0 ? '\n' : ''}Closed class ${index}\n`;
    yield* tableOf(chain, part, most);
  }
}
