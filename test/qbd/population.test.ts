import { expect, it } from 'vitest';
import { geneExpression } from '../../bench/qbd-models';
import { populationExpectations, solvePopulation } from '../../src/models/qbd';
import { caught, expectRefusal, gap } from '../support/chains';
import { relativeError } from '../support/exact';

function poisson(mean, length) {
  const law = [Math.exp(-mean)];
  for (let n = 1; n < length; n++) law.push((law[n - 1] * mean) / n);
  return law;
}

const immigration = (rate) => [
  { change: [1], rate },
  { change: [-1], rate: ([n]) => n },
];

it('matches the moments of two-stage gene expression', () => {
  const [transcribe, decay, translate, degrade] = [3, 1, 4, 0.5];
  const model = geneExpression(transcribe, decay, translate, degrade);
  const [m, p] = [transcribe / decay, (transcribe * translate) / (decay * degrade)];
  const [joint, variance] = [
    (m * translate) / (decay + degrade),
    p * (1 + translate / (decay + degrade)),
  ];
  const { mean, covariance, marginals, throughput, errorEstimate } = solvePopulation(model);
  expect(
    relativeError([...mean, ...covariance[0], ...covariance[1]], [m, p, m, joint, joint, variance]),
  ).toBeLessThan(1e-10);
  expect(relativeError(throughput, [3, 3, 12, 12])).toBeLessThan(1e-10);
  expect(gap(marginals[0], poisson(m, 200))).toBeLessThan(1e-12);
  expect(errorEstimate).toBeLessThanOrEqual(1e-12);
  const { values } = populationExpectations(model, {
    variance: ([, n]) => (n - p) ** 2,
    product: ([a, b]) => a * b,
  });
  expect(relativeError([values.variance, values.product], [variance, joint + m * p])).toBeLessThan(
    1e-10,
  );
});

it('finds for itself that a gene is only on or off', () => {
  const transitions = [
    { change: [1, 0], rate: ([on]) => 0.5 * (1 - on) },
    { change: [-1, 0], rate: ([on]) => 1.5 * on },
    { change: [0, 1], rate: ([on]) => 60 * on },
    { change: [0, -1], rate: ([, n]) => n },
  ];
  const { mean, covariance, marginals } = solvePopulation({ initial: [0, 0], transitions });
  expect(marginals[0]).toHaveLength(2);
  expect(
    relativeError([...mean, covariance[1][1]], [0.25, 15, 15 * (1 + (60 * 1.5) / (2 * 3))]),
  ).toBeLessThan(1e-10);
});

it('takes batches of several', () => {
  const transitions = [
    { change: [5], rate: 2 },
    { change: [-1], rate: ([n]) => n },
  ];
  const { mean, covariance } = solvePopulation({ initial: [0], transitions });
  expect(relativeError([mean[0], covariance[0][0]], [10, 30])).toBeLessThan(1e-10);
});

it('solves a model with a conservation law whole', () => {
  const transitions = [
    { change: [-1, 1], rate: ([a]) => a },
    { change: [1, -1], rate: ([, b]) => 3 * b },
  ];
  const { states, distribution, method, tailBound } = solvePopulation({
    initial: [2, 0],
    transitions,
  });
  expect([method, tailBound, states.shape, Array.from(states.data)]).toEqual([
    'finite',
    0,
    [3, 2],
    [0, 2, 1, 1, 2, 0],
  ]);
  expect(gap(distribution, [1 / 16, 6 / 16, 9 / 16])).toBeLessThan(1e-15);
});

it('gives the product form of an open tandem queue', () => {
  const transitions = [
    { change: [1, 0], rate: 1 },
    { change: [-1, 1], rate: ([a]) => 2 * (a > 0) },
    { change: [0, -1], rate: ([, b]) => 4 * (b > 0) },
  ];
  expect(
    relativeError(solvePopulation({ initial: [0, 0], transitions }).mean, [1, 1 / 3]),
  ).toBeLessThan(1e-11);
});

it('turns arrivals away at a capacity', () => {
  const { marginals, throughput } = solvePopulation({
    initial: [0],
    transitions: immigration(2),
    capacity: [2],
  });
  expect(gap(marginals[0], [0.2, 0.4, 0.4])).toBeLessThan(1e-15);
  expect(throughput[0]).toBeCloseTo(1.2, 14);
});

it('leaves out a start that is never seen again, and ends in extinction where it must', () => {
  const logistic = [
    { change: [1], rate: ([n]) => 3 * Math.max(n, 1) },
    { change: [-1], rate: ([n]) => n * (n - 1) },
  ];
  const law = poisson(3, 100).map((p, n) => (n > 0 ? p / (1 - Math.exp(-3)) : 0));
  expect(
    gap(solvePopulation({ initial: [0], transitions: logistic }).marginals[0], law),
  ).toBeLessThan(1e-12);
  const dying = [
    { change: [1], rate: ([n]) => n },
    { change: [-1], rate: ([n]) => 2 * n },
  ];
  expect(Array.from(solvePopulation({ initial: [5], transitions: dying }).marginals[0])).toEqual([
    1,
  ]);
});

it('does not report extinction for a population that may grow for ever, or end elsewhere', () => {
  const branching = [
    { change: [1], rate: ([n]) => 2 * n },
    { change: [-1], rate: ([n]) => n },
  ];
  const error = caught(() =>
    solvePopulation({ initial: [1], transitions: branching }, { maxIterations: 5 }),
  );
  expect(error.message).toMatch(/not dying away .* species 0/);
  const gamble = [1, -1].map((step) => ({
    change: [step],
    rate: ([n]) => Number(n > 0 && n < 100),
  }));
  expectRefusal(
    () => solvePopulation({ initial: [1], transitions: gamble }),
    'SEVERAL_CLASSES',
    /\[100\]/,
  );
});

it('is not trapped in a corner that the truncation closes', () => {
  // A store fills to 30 before it starts to empty, and then empties completely.
  const transitions = [
    { change: [1, 0], rate: ([n, emptying]) => Number(!emptying && n < 30) },
    { change: [0, 1], rate: ([n, emptying]) => Number(!emptying && n === 30) },
    { change: [-1, 0], rate: ([n, emptying]) => Number(emptying && n > 0) },
    { change: [0, -1], rate: ([n, emptying]) => Number(emptying && n === 0) },
  ];
  expect(
    relativeError(solvePopulation({ initial: [0, 0], transitions }).mean, [15, 0.5]),
  ).toBeLessThan(1e-13);
});

it('proves a bound from a Lyapunov function of the counts', () => {
  const lyapunov = { value: ([m, p]) => 3 ** m + 1.5 ** p, decreasingFrom: 40 };
  const transitions = [
    { change: [1, 0], rate: 2 },
    { change: [-1, 0], rate: ([m]) => m },
    { change: [0, 1], rate: 5 },
    { change: [0, -1], rate: ([, p]) => p },
  ];
  const { marginals, tailBound } = solvePopulation(
    { initial: [0, 0], transitions },
    { lyapunov, tolerance: 1e-6 },
  );
  const outside = [2, 5].flatMap((mean, h) => poisson(mean, 200).slice(marginals[h].length));
  expect(outside.reduce((a, b) => a + b)).toBeLessThanOrEqual(tailBound);
  expect(tailBound).toBeLessThanOrEqual(1e-6);
});

it('names the species that grows without end', () => {
  const model = { ...geneExpression(1, 1, 1, 0), species: ['mRNA', 'protein'] };
  const error = caught(() => solvePopulation(model, { maxIterations: 4 }));
  expect(error.code).toBe('NO_CONVERGENCE');
  expect(error.message).toMatch(/not dying away at a count of \d+ for species "protein"/);
});

it.each([
  [
    { initial: [0], transitions: [{ change: [-1], rate: 1 }] },
    'INVALID_MATRIX',
    /Transition 0 has the rate 1 at the counts \[0\], where it would make species 0 negative/,
  ],
  [
    { initial: [0], transitions: immigration(([n]) => 2.5 - n) },
    'INVALID_OPTION',
    /rate of transition 0 is -0.5 at the counts \[3\]/,
  ],
  [
    { initial: [0, 0], transitions: immigration(1) },
    'INVALID_MATRIX',
    /`transitions\[0\].change` has 1 entries/,
  ],
  [{ initial: [-1], transitions: immigration(1) }, 'INVALID_OPTION', /`initial\[0\]` is -1/],
  [
    { initial: [3], transitions: immigration(1), capacity: [2] },
    'INVALID_MATRIX',
    /above its capacity/,
  ],
  [
    { initial: [0], transitions: immigration('fast') },
    'INVALID_OPTION',
    /`transitions\[0\].rate` is "fast"/,
  ],
  [{ initial: [0], transitions: [] }, 'INVALID_MATRIX', /lists nothing/],
  [
    {
      initial: [1],
      transitions: [1, -1].map((step) => ({ change: [step], rate: ([n]) => n * (4 - n) })),
    },
    'SEVERAL_CLASSES',
    /one at the counts \[0\], and another at the counts \[4\]/,
  ],
])('refuses a bad model (%#)', (model, code, message) =>
  expectRefusal(() => solvePopulation(model), code, message),
);
