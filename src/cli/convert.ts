import { type Command, Option } from 'commander';
import { InputError } from '../base/errors';
import { show } from '../base/phrases';
import { asSparse, type SparseChain } from '../chain/chain';
import {
  type OutputFormat,
  type Pieces,
  writeLabels,
  WRITERS,
  writeStates,
} from '../io/write-chain';
import { companionsOf, writeOutputs } from './files';
import { type InputFlags, loadChain, printNotices, withInputFlags } from './flags';

interface Flags extends InputFlags {
  to?: OutputFormat;
  output?: string;
}

const FORMATS = Object.keys(WRITERS);

function formatFor(output: string | undefined, to: OutputFormat | undefined): OutputFormat {
  const extension = /\.(\w+)(\.gz)?$/i
    .exec(output ?? '')?.[1]
    .toLowerCase()
    .replace(/^gv$/, 'dot');
  const format = to ?? FORMATS.find((name) => name === extension);
  if ((format === 'npz' || format === 'petsc') && output === undefined && process.stdout.isTTY)
    throw new InputError(
      'INVALID_OPTION',
      `The format ${format} is not text.`,
      'Name a file to write it to.',
    );
  if (format) return format as OutputFormat;
  const problem =
    output === undefined ? 'No format is given.' : `The name ${show(output)} shows no format.`;
  throw new InputError('INVALID_OPTION', problem, `Add \`to\` with one of ${FORMATS.join(', ')}.`);
}

/** The .lab and .sta files that go beside a .tra file. */
function besideTra(chain: SparseChain, output: string): Map<string, Pieces> {
  const [, stem, zipped = ''] = /^(.*)\.tra(\.gz)?$/i.exec(output) ?? [];
  const { valuations } = chain.details;
  const files = new Map<string, Pieces>();
  if (stem !== undefined && chain.labels.size > 0)
    files.set(`${stem}.lab${zipped}`, writeLabels(chain));
  if (stem !== undefined && valuations) files.set(`${stem}.sta${zipped}`, writeStates(valuations));
  return files;
}

/** What the chain has that the files will not. */
function losses(chain: SparseChain, format: OutputFormat, beside: string[]): string[] {
  if (format === 'dot') return [];
  const has = (extension: string): boolean =>
    beside.some((path) => path.replace(/\.gz$/i, '').endsWith(extension));
  return [
    chain.states && !['csv', 'edges', 'json'].includes(format) && !has('.sta') && 'state names',
    chain.labels.size > 0 && format !== 'json' && !has('.lab') && 'labels',
    chain.details.rewards.length > 0 && 'rewards',
  ].filter((loss) => typeof loss === 'string');
}

async function run(file: string, named: string | undefined, flags: Flags): Promise<void> {
  if (named !== undefined && flags.output !== undefined)
    throw new InputError('INVALID_OPTION', 'Two outputs are named.', 'Keep one.');
  const output = named ?? flags.output;
  const format = formatFor(output, flags.to);
  const chain = asSparse((await loadChain(file, flags)).chain);
  const beside = format === 'tra' && output ? besideTra(chain, output) : new Map<string, Pieces>();
  await writeOutputs([[output, WRITERS[format](chain)], ...beside]);
  const lost = losses(chain, format, [...beside.keys()]);
  const stale = companionsOf(output ?? '').filter((path) => !beside.has(path));
  printNotices([
    ...(beside.size > 0 ? [`Also wrote ${[...beside.keys()].join(' and ')}.`] : []),
    ...(lost.length > 0 ? [`Not written in this format: ${lost.join(', ')}.`] : []),
    ...stale.map((path) => `${path} was there before, and will be read with ${output}.`),
  ]);
}

export function addConvert(program: Command): void {
  withInputFlags(program.command('convert'))
    .description('write a chain in another format, with every number exact')
    .argument('[output]', 'the file to write, gzipped if it ends in .gz (default: standard output)')
    .optionsGroup('Output:')
    .addOption(
      new Option('--to <format>', "the format (default: the output's extension)").choices(FORMATS),
    )
    .option('-o, --output <file>', 'the same as the second argument')
    .addHelpText(
      'after',
      `
The formats are Matrix Market, PRISM's .tra, SciPy's .npz, PETSc's binary format, a table in CSV, a
list of edges in CSV, JSON and Graphviz.

Examples:
  ergodic convert servers.sm servers.npz --const N=8
  ergodic convert counts.csv chain.tra --normalize
  ergodic convert weather.csv --to dot | dot -Tsvg > weather.svg`,
    )
    .action(run);
}
