import { Bench } from 'tinybench';

/** The median time of one call in milliseconds, over at least `runs` calls and `time` ms. */
export function median(work: () => unknown, runs: number = 5, time: number = 300): number {
  const bench = new Bench({
    iterations: runs,
    time,
    warmupIterations: 1,
    warmupTime: time,
    throws: true,
  });
  const [{ result }] = bench.add('work', () => void work(), { async: false }).runSync();
  return result.state === 'completed' ? result.latency.p50 : NaN;
}

export function middle(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** The median of each figure over rounds, in which the rivals take turns to share any slow spell. */
export function middles(rounds: readonly number[][]): number[] {
  return rounds[0].map((_, k) => middle(rounds.map((round) => round[k])));
}

/** The time of one call in milliseconds, from a collected heap. */
export function once(work: () => unknown): number {
  globalThis.gc?.();
  const start = performance.now();
  work();
  return performance.now() - start;
}

export function digits(value: number, count: number = 3): string {
  return Number.isFinite(value) ? String(Number(value.toPrecision(count))) : '–';
}

/** Prints a Markdown table, each row as soon as it is known. */
export function printTable(
  title: string,
  header: string[],
  rows: Iterable<(string | number)[]>,
): void {
  const line = (cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n`);
  line(header);
  line(header.map(() => '---'));
  for (const row of rows) line(row);
}
