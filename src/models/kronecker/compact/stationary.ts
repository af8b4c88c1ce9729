import { ConvergenceError } from '../../../base/errors';
import { checkOptions, integerFrom, oneOf, type Rules } from '../../../base/options';
import { roundedUp, show } from '../../../base/phrases';
import { seededRandom } from '../../../base/random';
import {
  type Backend,
  DEFAULT_TOLERANCE,
  Run,
  SOLVER_RULES,
  type SolverOptions,
} from '../../../base/run';
import { withWorkspace } from '../../../runtime/workspace';
import { TUNING } from '../../../solver/tuning';
import { type KroneckerChain, modelOf } from '../chain';
import { invalid } from '../model/components';
import { Factors } from '../model/factors';
import { type Measures, measuresFrom } from '../model/measures';
import { isDiagonal, type Term } from '../model/model';
import type { CheckedModel } from '../model/read';
import { iterate, type Iteration, ranksOf } from './iterate';
import { meanField, type ProductForm, severalClasses, tempered } from './mean-field';
import { COMPACT_METHODS, type CompactMethod, type CompactTuning } from './methods';
import { type PlainTerm, separate } from './separate';
import { canBeSteered } from './steering';
import { nodesOf } from './tucker';
import { type Compact, CompactVectors, normOf } from './vectors';

export interface CompactOptions extends SolverOptions, CompactTuning {
  /** The default is `'gmres'`. */
  method?: CompactMethod;
  /** The largest `residual` to accept. It is not a bound on the error. The default is 1e-8. */
  tolerance?: number;
  /** The largest rank of any vector. The default is 64. */
  maxRank?: number;
}

export interface CompactResult extends Measures {
  /** An estimate from above of ‖xQ‖₁, over the mean exit rate. A small one does not prove a small error. */
  residual: number;
  /** The rank at each node of the tree of components, each before its two halves. */
  ranks: number[];
  /** How many numbers the vector takes. */
  storedNumbers: number;
  method: CompactMethod;
  iterations: number;
  /** The residual at each check, relative to the first. */
  history: number[];
  backend: Backend;
}

const RULES: Rules<CompactOptions> = {
  method: oneOf(Object.keys(COMPACT_METHODS)),
  ...SOLVER_RULES,
  maxRank: integerFrom(1, 256),
  relaxation: TUNING.relaxation,
  restart: integerFrom(1, 1000),
};

/** A chain that hardly moves is judged as if its mean exit rate were this share of its largest. */
const LEAST_PACE = 1e-5;

function checkCompactOptions(options: CompactOptions): void {
  checkOptions('compactStationary', options, RULES);
  const { method = 'gmres' } = options;
  for (const [user, { tuning }] of Object.entries(COMPACT_METHODS)) {
    if (!tuning || options[tuning] === undefined || user === method) continue;
    throw invalid(
      `\`${tuning}\` has no effect on the method ${show(method)}.`,
      `Leave it out, or set \`method\` to ${show(user)}.`,
    );
  }
}

/** Another product form nearby, which gives any closed classes other weights. */
function shaken({ masses, laws }: ProductForm): ProductForm {
  const random = seededRandom(1);
  const shake = (law: Float64Array, share: number): Float64Array =>
    tempered(
      law.map((p) => (1 - share) * p + (2 * share * random()) / law.length),
      0,
    );
  return {
    masses: shake(masses, 0.25),
    laws: laws.map((own) => own.map((law) => shake(law, 0.5 / own.length))),
  };
}

function measuresOf(
  model: CheckedModel,
  vectors: CompactVectors,
  x: Compact,
  plain: Map<Term, PlainTerm[]>,
): Measures {
  // Truncation can leave a tiny probability below zero.
  const raised = vectors
    .marginals(x)
    .map((own) => own.map((sums) => sums.map((sum) => Math.max(sum, 0))));
  const totals = raised[0].map((_, h) =>
    raised.reduce((total, own) => own[h].reduce((a, b) => a + b, total), 0),
  );
  return measuresFrom(
    model,
    raised.map((own) => own.map((sums, h) => sums.map((sum) => sum / totals[h]))),
    (term) =>
      Math.max(
        (plain.get(term) ?? []).reduce((sum, each) => sum + vectors.flow(x, each), 0),
        0,
      ),
  );
}

/**
 * The long-run marginals, throughputs and rewards of a Kronecker chain, from a vector that is held
 * in hierarchical Tucker form. Memory depends on how strongly the components are coupled, and not
 * on the number of states. No error bound is proven.
 *
 * @throws ConvergenceError if the residual misses the tolerance. Its `result` is the best found.
 * @example
 * compactStationary(availability({ size: 10, subsystems: 12 })).marginals; // of 10¹² states
 */
export function compactStationary(
  chain: KroneckerChain,
  options: CompactOptions = {},
): CompactResult {
  const model = modelOf(chain);
  checkCompactOptions(options);
  const {
    method = 'gmres',
    tolerance = DEFAULT_TOLERANCE,
    maxIterations = 100_000,
    maxRank = 64,
  } = options;
  const run = new Run(method, options);
  const maker = new Factors();
  const plain = new Map(model.terms.map((term) => [term, separate(model, term, maker)]));
  const terms = [...plain.values()]
    .flat()
    .filter(
      ({ from, to, factors }) => from !== to || !factors.every(([, factor]) => isDiagonal(factor)),
    );

  const { result, failure } = withWorkspace(
    options.backend,
    (space) => {
      const guess = meanField(model, terms, space.backend, run);
      const vectors = new CompactVectors(space, model, terms, guess, maxRank);
      const start = vectors.of(guess);
      const pace =
        Math.max(
          terms.reduce((sum, term) => sum + vectors.flow(start, term), 0),
          LEAST_PACE * vectors.fastest,
        ) || 1;
      const step = COMPACT_METHODS[method].prepare(vectors, options, run);
      const solveFrom = (x: Compact): Iteration =>
        iterate(vectors, step, x, tolerance * pace, maxIterations, run);
      const { x, residual, monitor, ...outcome } = solveFrom(start);
      if (!outcome.failure && !(model.layout.isWhole && canBeSteered(chain.sizes, terms))) {
        const other = solveFrom(vectors.of(shaken(guess)));
        const allowed = Math.sqrt(Math.max(tolerance, other.residual / pace));
        if (
          normOf(
            vectors.combine(
              [
                [1, x],
                [-1, other.x],
              ],
              0.1 * allowed,
            ),
          ) > allowed
        )
          throw severalClasses(
            'two starting vectors led to different answers, so it has several or mixes too slowly',
          );
      }
      const nodes = x.flatMap((tensor) => (tensor ? nodesOf(tensor) : []));
      return {
        ...outcome,
        result: {
          ...measuresOf(model, vectors, x, plain),
          residual: residual / pace,
          ranks: ranksOf(x),
          storedNumbers: nodes.reduce(
            (sum, { frames, weights }) => sum + frames.values.length + weights.length,
            0,
          ),
          method,
          iterations: monitor.iterations,
          history: monitor.history,
          backend: space.backend,
        },
      };
    },
    options.threads,
  );
  if (!failure) return result;
  const ways = failure.includes('ranks')
    ? 'a larger `maxRank`'
    : failure.includes('ran out')
      ? 'a larger `maxIterations`'
      : 'another `method`';
  const problem = `${method} ${failure}. The residual is ${roundedUp(result.residual)}, and the tolerance is ${tolerance}.`;
  throw new ConvergenceError(
    problem,
    `Try ${ways}, or a looser \`tolerance\`, or \`stationary\` if the vector fits in memory.`,
    result,
  );
}
