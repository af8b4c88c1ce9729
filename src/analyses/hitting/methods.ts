// The methods for a stopped chain, and the order in which `auto` tries them.
import type { Run, SolverOptions } from '../../base/run';
import { entryCount } from '../../matrix/csr';
import { undirected } from '../../matrix/ordering/ordering';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import { gmres } from '../../numerics/krylov/gmres';
import type { KrylovMethod, Preconditioner } from '../../numerics/system';
import { sparsePlan } from '../../solver/elimination/sparse-plan';
import { PRECONDITIONERS } from '../../solver/methods/preconditioners';
import { stoppedHierarchy } from '../../solver/multilevel/stopped';
import type { StoppedChain } from '../../solver/operators/stopped';
import { type Prepared, prepareElimination } from './direct';
import { prepareIteration } from './iterative';

export type PassageMethod = 'auto' | 'gth' | 'pairwise' | 'bicgstab' | 'gmres';
export type NamedPassageMethod = Exclude<PassageMethod, 'auto'>;

interface Job {
  stopped: StoppedChain;
  options: SolverOptions;
  /** True if another method follows, so that a costly one should be given up early. */
  impatient: boolean;
  run: Run;
}

interface Method {
  summary: string;
  /** Undefined if the job is impatient, and this method would take too long. */
  prepare(job: Job): Prepared | undefined;
}

/** Elimination is tried first if it takes this many operations, or so many for each transition. */
const CHEAP = { flops: 2e9, forEachTransition: 20_000 };

const SHALLOW = 20;

function cheapFlops({ generator }: StoppedChain): number {
  return Math.max(CHEAP.flops, CHEAP.forEachTransition * entryCount(generator.outgoing));
}

function krylov(
  summary: string,
  method: KrylovMethod,
  patience: number,
  build: (job: Job) => Preconditioner,
): Method {
  return {
    summary,
    prepare(job) {
      const maxIterations = job.options.maxIterations ?? 10_000;
      const limits = { maxIterations, patience: job.impatient ? patience : 6 * patience };
      return prepareIteration(method, build(job), limits, job.run);
    },
  };
}

export const PASSAGE_METHODS: Record<NamedPassageMethod, Method> = {
  gth: {
    summary: 'sparse elimination without subtraction',
    prepare({ stopped, impatient, run }) {
      const { generator, root } = stopped;
      const plan = sparsePlan(generator, root, run, impatient ? cheapFlops(stopped) : Infinity);
      return plan && prepareElimination(stopped, plan, run);
    },
  },
  pairwise: krylov(
    'BiCGSTAB with a multilevel hierarchy of pairs',
    bicgstab,
    25,
    ({ stopped, run }) => stoppedHierarchy(stopped, run),
  ),
  bicgstab: krylov('BiCGSTAB with ILU(0)', bicgstab, 150, ({ stopped, run }) =>
    PRECONDITIONERS.ilu0(stopped.generator, {}, run),
  ),
  gmres: krylov('GMRES with ILUT', gmres(40), 150, ({ stopped, run }) =>
    PRECONDITIONERS.ilut(stopped.generator, { dropTolerance: 1e-5, fill: 20 }, run),
  ),
};

/** The most states at one distance from the first, which is about the size of the largest front. */
function breadth({ generator, root }: StoppedChain): number {
  const { space, size, outgoing, incoming } = generator;
  return space.scope(() => {
    const { starts, columns } = undirected(space, outgoing, incoming);
    const [marks, queue, widths] = [
      space.ints(size),
      space.rawInts(size),
      new Int32Array(size + 1),
    ];
    marks[root] = 1;
    let widest = 0;
    for (let origin = 0, end = 0; origin < root; origin++) {
      if (marks[origin] > 0) continue;
      const first = end;
      end = space.kernels.searchBreadthFirst(origin, 1, first, size, starts, columns, marks, queue);
      for (let k = first; k < end; k++) widest = Math.max(widest, ++widths[marks[queue[k]]]);
      widths.fill(0, 0, marks[queue[end - 1]] + 1);
    }
    return widest;
  });
}

/** On a broad graph, finding out that elimination is dear takes longer than iterating. */
export function automaticOrder(stopped: StoppedChain): NamedPassageMethod[] {
  const isNarrow = (width: number): boolean => 2 * width ** 3 <= cheapFlops(stopped);
  const width = isNarrow(stopped.root) ? 0 : breadth(stopped);
  if (isNarrow(width)) return ['gth', 'pairwise', 'bicgstab', 'gmres', 'gth'];
  // A graph that is this broad is shallow, and mixes too fast to need a hierarchy.
  if (SHALLOW * width > stopped.root) return ['bicgstab', 'gth', 'pairwise', 'gmres', 'gth'];
  return ['pairwise', 'bicgstab', 'gth', 'gmres', 'gth'];
}
