import { Argument, type Command } from 'commander';
import type { Chain } from '../chain/chain';
import * as gallery from '../models/gallery';
import { writeMatrixMarket } from '../io/formats/matrix-market';
import { writeOutput } from './files';
import { numberFlag } from './flags';
import { aligned } from './terminal';

type Name = keyof typeof gallery;

/** What each model is, and what its size counts. */
const MODELS: Record<Name, [summary: string, size: string]> = {
  birthDeath: ['a birth–death chain, with --up and --down', 'states'],
  tandem: ['two queues in series', 'lengths of each queue'],
  tandem3: ['three queues in series', 'lengths of each queue'],
  lattice: ['a random walk on a grid', 'points a side'],
  anisotropic: ['the same, with a --weight across the rows', 'points a side'],
  reliability: [
    'two classes of machines that fail and are repaired',
    'machines in a class, plus 1',
  ],
  planar: ['random rates on a Delaunay graph', 'states'],
  directedPlanar: ['a random walk on a Delaunay graph with one-way edges', 'states'],
  octagonal: ['a walk around linked octagons, in --rows', 'octagons a row'],
  petri: ['a stochastic Petri net', 'tokens'],
  expander: ['a ring with 8 random links a state', 'states'],
  kanban: ['a production line of four cells', 'tokens of each cell'],
  overflow: ['three queues that pass on whom they cannot take', 'lengths of each queue'],
  availability: ['four subsystems with common shocks', 'units in a subsystem, plus 1'],
  redundancy: ['three subsystems that stop when one has failed', 'units in the first and last'],
  repairable: ['stiff components of 5 states each', 'states at most'],
  cycling: ['stiff components of 8 states, with complex eigenvalues', 'states at most'],
};

/** The names on the command line, where birthDeath is birth-death. */
const NAMES = new Map(
  (Object.keys(MODELS) as Name[]).map((name) => [
    name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`),
    name,
  ]),
);

function catalogue(): string[] {
  return aligned([
    ['model', 'what it is', '--size counts'],
    ...Array.from(NAMES, ([typed, name]) => [typed, ...MODELS[name]]),
  ]);
}

async function run(
  model: string | undefined,
  { output, ...options }: { output?: string },
): Promise<void> {
  const name = NAMES.get(model ?? '');
  if (!name) return writeOutput(undefined, catalogue());
  const make: (options: object) => Chain = gallery[name];
  await writeOutput(output, writeMatrixMarket(make(options)));
}

export function addGallery(program: Command): void {
  program
    .command('gallery')
    .description('list the built-in models, or write one in Matrix Market format')
    .addArgument(new Argument('[model]', 'the model to write').choices([...NAMES.keys()]))
    .option('--size <n>', 'the size, as the list explains', numberFlag)
    .option('--rates <a,b,…>', 'the rates of a queueing, reliability or Petri model', (text) =>
      text.split(',').map(numberFlag),
    )
    .option('--rows <n>', 'the rows of octagons', numberFlag)
    .option('--up <rate>', 'the birth rate', numberFlag)
    .option('--down <rate>', 'the death rate', numberFlag)
    .option('--weight <w>', 'the weight of the weak edges', numberFlag)
    .option('--seed <n>', 'the seed of a random model', numberFlag)
    .option('-o, --output <file>', 'write to a file, gzipped if it ends in .gz')
    .addHelpText(
      'after',
      `
Examples:
  ergodic gallery
  ergodic gallery tandem --size 256 -o tandem.mtx
  ergodic gallery birth-death --size 10 | ergodic stationary -`,
    )
    .action(run);
}
