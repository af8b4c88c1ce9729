import { count } from '../../../base/phrases';
import { checkQbdOptions, type Job, readFunctions, withJob } from '../job';
import type { Expectations, QbdOptions, QbdReport } from '../process';
import { type Found, type Model, search, type Truncation } from '../search';
import { reportOf } from '../solve';
import { exploreBox } from './box';
import { escapesOf } from './escape';
import { BoxLevels } from './levels';
import { certifyCounts } from './lyapunov';
import {
  atCounts,
  type CountsFunction,
  type Population,
  type PopulationModel,
  readPopulation,
} from './model';

/** `minLevel` and `lyapunov.decreasingFrom` are counts. */
export type PopulationOptions = QbdOptions<CountsFunction>;

export interface PopulationResult extends QbdReport {
  /** The mean count of each species. */
  mean: Float64Array;
  /** `covariance[a][b]`, with the variances on its diagonal. */
  covariance: Float64Array[];
  /** `marginals[a][n]` is the probability that species a has the count n. */
  marginals: Float64Array[];
  /** How often each transition class happens, per unit of time. */
  throughput: Float64Array;
  /** The counts of each state, one state to a row. */
  states: { shape: [number, number]; data: Int32Array };
  /** The probability of each of `states`. */
  distribution: Float64Array;
}

interface BoxTruncation extends Truncation {
  readonly process: BoxLevels;
}

/** The first box reaches this many of its largest steps past twice the initial count. */
const FIRST_STEPS = 8;

function forEachState(
  process: BoxLevels,
  levels: readonly Float64Array[],
  visit: (counts: readonly number[], p: number) => void,
): void {
  levels.forEach((vector, level) =>
    vector.forEach((p, phase) => visit(process.counts(level, phase), p)),
  );
}

function marginalsOf(process: BoxLevels, levels: readonly Float64Array[]): Float64Array[] {
  const { states, kept } = process.box;
  const marginals = states[0].map(
    (_, h) => new Float64Array(kept.reduce((most, i) => Math.max(most, states[i][h]), 0) + 1),
  );
  forEachState(process, levels, (counts, p) => counts.forEach((n, h) => (marginals[h][n] += p)));
  return marginals;
}

function modelOf(
  job: Job,
  population: Population,
  { lyapunov, minLevel = 0 }: PopulationOptions,
  functions: readonly CountsFunction[],
): Model<BoxTruncation> {
  const { initial, steps } = population;
  const proof = lyapunov && certifyCounts(job, population, lyapunov);
  return {
    first: initial.map((each, h) => 2 * each + FIRST_STEPS * steps[h]),
    least: initial.map((_, h) => Math.max(minLevel, proof?.tops[h] ?? 0)),
    tailBound: proof?.bound ?? Infinity,
    truncate(tops) {
      const box = exploreBox(population, tops, job.run);
      const process = new BoxLevels(box, steps);
      const escapes = escapesOf(job, box);
      const axes = box.edges.map(
        (edge, h) =>
          edge && {
            position: (level: number, phase: number) => process.counts(level, phase)[h],
            isEdge: (level: number, phase: number) =>
              Number(edge.has(process.members[level][phase])),
            top: tops[h],
            escape: escapes[h],
            window: steps[h] * Math.ceil(tops[h] / (8 * steps[h])),
          },
      );
      return {
        process,
        low: 0,
        top: process.members.length - 1,
        axes,
        functions: functions.map((f) => (level, phase) => f(process.counts(level, phase).slice())),
        outline: (levels) => marginalsOf(process, levels),
      };
    },
    describe: (h, top) => `a count of ${count(top)} for ${population.name(h)}`,
  };
}

function present(
  { initial, transitions }: Population,
  found: Found<BoxTruncation>,
): PopulationResult {
  const {
    levels,
    means: mean,
    truncation: { process },
  } = found;
  const [size, species] = [process.box.kept.length, initial.length];
  const covariance = initial.map(() => new Float64Array(species));
  const throughput = new Float64Array(transitions.length);
  const [data, distribution] = [new Int32Array(size * species), new Float64Array(size)];
  let row = 0;
  forEachState(process, levels, (counts, p) => {
    data.set(counts, row * species);
    distribution[row++] = p;
    transitions.forEach(({ rate }, t) => (throughput[t] += p * rate(counts)));
    for (let a = 0; a < species; a++) {
      for (let b = 0; b < species; b++)
        covariance[a][b] += p * ((counts[a] - mean[a]) * (counts[b] - mean[b]));
    }
  });
  const marginals = marginalsOf(process, levels);
  return {
    mean,
    covariance,
    marginals,
    throughput,
    states: { shape: [size, species], data },
    distribution,
    ...reportOf(found),
  };
}

/**
 * The long-run distribution of a population or reaction model, whose counts need no upper limit.
 *
 * @example
 * // Molecules are made at rate 3, and each decays at rate 1.
 * const transitions = [{ change: [1], rate: 3 }, { change: [-1], rate: ([n]) => n }];
 * solvePopulation({ initial: [0], transitions }).mean[0]; // 3
 */
export function solvePopulation(
  model: PopulationModel,
  options: PopulationOptions = {},
): PopulationResult {
  const population = readPopulation('solvePopulation', model);
  checkQbdOptions('solvePopulation', options);
  const counts = population.initial.map(
    (_, h): CountsFunction =>
      (each) =>
        each[h],
  );
  return withJob('truncation', options, (job) =>
    search(job, modelOf(job, population, options, counts), true, (found) =>
      present(population, found),
    ),
  );
}

/**
 * The long-run means of functions of the counts, with the matrices of only a few levels in memory.
 *
 * @example
 * const transitions = [{ change: [1], rate: 3 }, { change: [-1], rate: ([n]) => n }];
 * populationExpectations({ initial: [0], transitions }, { square: ([n]) => n * n }).values.square; // 12
 */
export function populationExpectations<Name extends string>(
  model: PopulationModel,
  functions: Record<Name, CountsFunction>,
  options: PopulationOptions = {},
): Expectations<Name> {
  const population = readPopulation('populationExpectations', model);
  const { functions: list, named } = readFunctions(functions, atCounts);
  checkQbdOptions('populationExpectations', options);
  return withJob('truncation', options, (job) =>
    search(job, modelOf(job, population, options, list), false, (found) => ({
      values: named(found.means) as Record<Name, number>,
      ...reportOf(found),
    })),
  );
}
