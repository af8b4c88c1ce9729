// PageRank as the stationary vector of a sparse chain with two more states, through which the
// surfer passes to jump or to leave a dangling node. So every stationary method serves it.
import { accurateSum } from '../../../assembly/portable/exact';
import { InputError } from '../../base/errors';
import { CHECKED_LATER, checkOptions, numberWhere } from '../../base/options';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { DEFAULT_TOLERANCE, SOLVER_RULES, type SolverOptions } from '../../base/run';
import { ORIENTATION, type Orientation } from '../../chain/build';
import { chainOfRates } from '../../chain/chain';
import { readStateValues } from '../../chain/questions';
import { type Csr, emptyCsr, entryCount, transpose, trimmed } from '../../matrix/csr';
import { type MatrixInput, readMatrix } from '../../matrix/input';
import { findLaw } from './laws';
import type { StationaryMethod } from './options';
import { deliver, type StationaryResult } from './result';
import { readRequest } from './stationary';

export interface PageRankOptions extends SolverOptions {
  /** The probability of following a link. The default is 0.85. */
  damping?: number;
  /** A weight for each node as the end of a jump. The default is the same for all. */
  personalization?: ArrayLike<number>;
  /** The same, for the step from a node without links. The default is `personalization`. */
  dangling?: ArrayLike<number>;
  /** The default is `'rows'`: entry (i, j) is the weight of a link from i to j. */
  orientation?: Orientation;
  /** The method for the stationary vector. */
  method?: StationaryMethod;
}

const RULES = {
  damping: numberWhere((d) => d >= 0 && d < 1, 'a number from 0 to below 1'),
  personalization: CHECKED_LATER,
  dangling: CHECKED_LATER,
  orientation: ORIENTATION,
  method: CHECKED_LATER,
  ...SOLVER_RULES,
};

/** The two extra states are left this fast, so that they hold little of the mass. */
const HURRY = 16;
/** Rounding changes each probability of the surfer's chain by at most this share. */
const ENTRY_ERROR = 4 * UNIT_ROUNDOFF;

function readLinks(graph: MatrixInput, orientation: Orientation | undefined): Csr {
  const links = readMatrix(graph);
  const { rows, width, starts, columns, values } = links;
  if (rows !== width) {
    const problem = `The matrix has ${rows} rows and ${width} columns.`;
    throw new InputError(
      'INVALID_MATRIX',
      problem,
      'It must have a row and a column for each node.',
    );
  }
  const k = values.findIndex((weight) => weight < 0);
  if (k < 0) return orientation === 'columns' ? transpose(links) : links;
  const row = starts.findIndex((start) => start > k) - 1;
  const problem = `Row ${row} has the negative entry ${values[k]} in column ${columns[k]}.`;
  throw new InputError('INVALID_MATRIX', problem, 'The weight of a link cannot be negative.');
}

function readWeights(size: number, name: string, weights: ArrayLike<number>): Float64Array {
  const copy = readStateValues({ size }, name, weights, 'non-negative');
  if (copy.some((weight) => weight > 0)) return copy;
  throw new InputError(
    'INVALID_OPTION',
    `\`${name}\` is zero everywhere.`,
    'Give some node a weight.',
  );
}

/** The sum of a range of weights, which are first scaled down if it would overflow. */
function sumOf(from: number, to: number, weights: Float64Array): number {
  const sum = accurateSum(from, to, weights);
  if (Number.isFinite(sum)) return sum;
  for (let k = from; k < to; k++) weights[k] *= 2 ** -64;
  return accurateSum(from, to, weights);
}

/** The rates of the nodes, and then of one state for each list of weights in `jumps`. */
function surferRates(links: Csr, damping: number, jumps: Float64Array[]): Csr {
  const { rows, starts, columns, values } = links;
  const size = rows + jumps.length;
  const out = emptyCsr(size, size, entryCount(links) + 2 * jumps.length * rows);
  let slot = 0;
  const put = (column: number, rate: number): void => {
    if (rate === 0) return;
    out.columns[slot] = column;
    out.values[slot++] = rate;
  };
  for (let i = 0; i < rows; i++) {
    const [first, end] = [starts[i], starts[i + 1]];
    const sum = sumOf(first, end, values);
    for (let k = first; k < end; k++)
      if (columns[k] !== i) put(columns[k], damping * (values[k] / sum));
    put(rows, end > first || jumps.length > 1 ? 1 - damping : 1);
    if (end === first && jumps.length > 1) put(rows + 1, damping);
    out.starts[i + 1] = slot;
  }
  jumps.forEach((weights, hub) => {
    const sum = sumOf(0, rows, weights);
    weights.forEach((weight, j) => put(j, HURRY * (weight / sum)));
    out.starts[rows + hub + 1] = slot;
  });
  return trimmed(out);
}

/**
 * The PageRank of the nodes of a graph, whose entry (i, j) is the weight of a link from i to j.
 * The dense matrix of the random surfer is never formed.
 *
 * @example
 * pageRank([[0, 1], [0, 0]], { damping: 0.5 }).distribution; // 0.4 and 0.6
 */
export function pageRank(graph: MatrixInput, options: PageRankOptions = {}): StationaryResult {
  checkOptions('pageRank', options, RULES);
  const { damping = 0.85, personalization, dangling, orientation, ...solving } = options;
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const links = readLinks(graph, orientation);
  const size = links.rows;
  const jumps = [
    personalization === undefined
      ? new Float64Array(size).fill(1)
      : readWeights(size, 'personalization', personalization),
  ];
  if (dangling !== undefined) jumps.push(readWeights(size, 'dangling', dangling));

  // A change of ε in each row of the surfer's matrix moves its vector by at most 2ε / (1 − damping).
  const rounding = (2 * ENTRY_ERROR) / (1 - damping) + 3 * UNIT_ROUNDOFF;
  const share = Math.max(0.45 * (tolerance - rounding), tolerance / 100, 1e-15);
  const chain = chainOfRates(surferRates(links, damping, jumps));
  const surfer = findLaw(
    chain,
    ...readRequest('pageRank', chain, { ...solving, tolerance: share }),
  );
  const mass = accurateSum(0, size, surfer.distribution);
  const distribution = surfer.distribution
    .slice(0, size)
    .map((p) => (mass > 0 ? p / mass : 1 / size));
  const errorBound = mass > 0 ? (2 * surfer.errorBound) / mass + rounding : Infinity;
  const failure = errorBound <= tolerance ? undefined : surfer.failure;
  return deliver(
    { ...surfer, distribution, errorBound, failure },
    surfer.backend,
    tolerance,
    options,
  );
}
