import { count, rounded, roundedUp } from '../base/phrases';
import { writeNpy } from '../io/formats/numpy/npy';
import { writeCsv, writeJson } from '../io/write';
import type { Pieces } from '../io/write-chain';
import type { CpResult } from '../tensor/cp';
import { type OutputFlags, outputFormat } from './flags';
import { aligned, bar } from './terminal';

type Output = [path: string | undefined, pieces: Pieces];

function* table(result: CpResult): Iterable<string> {
  const { weights, relativeError, iterations, method, gradientNorm } = result;
  const rows = Array.from(weights, (weight, r) => [
    String(r),
    rounded(weight, 6),
    bar(weight && weight / weights[0]),
  ]);
  yield* aligned([['Component', 'Weight'], ...rows]);
  yield `\nRelative error ${rounded(relativeError, 4)}, gradient ${roundedUp(gradientNorm)} `;
  yield `(${method}, ${count(iterations)} iteration${iterations === 1 ? '' : 's'}). For the factors, add --csv or -o FILE.\n`;
}

function* csvRows({ weights, factors }: CpResult): Iterable<(string | number)[]> {
  yield ['weight', '', ...weights];
  for (const [mode, { shape, data }] of factors.entries()) {
    const [size, rank] = shape;
    for (let i = 0; i < size; i++) yield [mode, i, ...data.subarray(i * rank, (i + 1) * rank)];
  }
}

/** fit.npy stands for fit.weights.npy, fit.mode0.npy, fit.mode1.npy and so on. */
function arrays({ weights, factors }: CpResult, stem: string, ending: string): Output[] {
  return [
    [`${stem}.weights${ending}`, [writeNpy('<f8', [weights.length], weights)]],
    ...factors.map(({ shape, data }, n): Output => [
      `${stem}.mode${n}${ending}`,
      [writeNpy('<f8', shape, data)],
    ]),
  ];
}

export function outputs(result: CpResult, flags: OutputFlags): Output[] {
  const { output, json, csv } = flags;
  const [, stem, ending] = /^([^]*)(\.npy(?:\.gz)?)$/i.exec(output ?? '') ?? [];
  if (ending && !json && !csv) return arrays(result, stem, ending);
  const format = outputFormat(flags);
  if (format !== 'csv') return [[output, format === 'json' ? writeJson(result) : table(result)]];
  const header = ['mode', 'index', ...Array.from(result.weights, (_, r) => `component ${r}`)];
  return [[output, writeCsv(header, csvRows(result))]];
}

export function cancellingNotices({ cancelling }: CpResult): string[] {
  return cancelling.map(
    (group) =>
      `Components ${group.slice(0, -1).join(', ')} and ${group.at(-1)} are nearly parallel and cancel, so they mean little apart. The tensor may have no best fit of this rank.`,
  );
}
