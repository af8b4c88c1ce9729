import { expect, it } from 'vitest';
import { ctmc, transient } from '../../src';
import { matrixFree } from '../../src/analyses/transient/process';
import { availability, kanban } from '../../src/models/gallery';
import { kroneckerChain } from '../../src/models/kronecker';
import { swept } from '../../src/models/kronecker/transient';
import { expectRefusal, gap } from '../support/chains';
import { quietRun, vector } from '../support/matrices';
import { largestGap, randomModel, range, ratesOf, step, withGenerator } from './models';

/** Independent machines, and the chance that each is down at time t if all start up. */
const machines = (rates) => ({
  chain: kroneckerChain({
    sizes: rates.map(() => 2),
    events: rates.flatMap(([fail, repair], h) => [
      { rate: fail, factors: { [h]: step(2, 1) } },
      { rate: repair, factors: { [h]: step(2, -1) } },
    ]),
    initial: rates.map(() => 0),
    rewards: { down: rates.map(() => [0, 1]) },
  }),
  down: (t) =>
    rates.map(([fail, repair]) => (-Math.expm1(-(fail + repair) * t) * fail) / (fail + repair)),
});
const productOf = (down) =>
  down.reduce((heads, p) => heads.flatMap((head) => [head * (1 - p), head * p]), [1]);

it.each(['auto', 'uniformization', 'squaring', 'krylov', 'bdf', 'radau'])(
  '%s finds the law of independent machines',
  (method) => {
    const { chain, down } = machines(range(5).map((h) => [0.1 * (h + 1), 1 + h]));
    const { distributions, measures, errorBound } = transient(chain, { times: [0.5, 3], method });
    [0.5, 3].forEach((t, k) => {
      expect(gap(distributions[k], productOf(down(t)))).toBeLessThanOrEqual(
        Math.min(errorBound + 1e-15, 1e-8),
      );
      expect(largestGap(measures[k].rewards.down.byComponent, down(t))).toBeLessThan(1e-8);
    });
  },
);

it('solves a stiff model far into the long run', () => {
  const { chain, down } = machines(range(9).map((h) => [10 ** (h - 5), 2 * 10 ** (h - 5)]));
  const { distributions } = transient(chain, {
    times: [1e3, 1e12],
    method: 'bdf',
    tolerance: 1e-5,
  });
  [1e3, 1e12].forEach((t, k) =>
    expect(gap(distributions[k], productOf(down(t)))).toBeLessThan(1e-5),
  );
});

it('agrees with the stored chain on rectangular and functional models, targets included', () => {
  for (const seed of range(3)) {
    const model = randomModel(seed, { rectangular: true, functional: true });
    const options = { times: 1.5, initial: 0, targets: [2] };
    const [own, stored] = [kroneckerChain(model), ctmc(ratesOf(model))].map((chain) =>
      transient(chain, options),
    );
    expect(gap(own.distributions[0], stored.distributions[0])).toBeLessThanOrEqual(
      own.errorBound + stored.errorBound,
    );
    expect(own.reached[0]).toBeCloseTo(stored.reached[0], 7);
  }
});

it('takes a reward of the model by name', () => {
  const { rewards, measures } = transient(kanban({ size: 1 }), { times: 4, rewards: 'tokens' });
  expect(rewards[0]).toBeCloseTo(measures[0].rewards.tokens.total, 7);
  expectRefusal(
    () => transient(kanban(), { times: 4, rewards: 'cost' }),
    'INVALID_OPTION',
    /"cost".*"tokens"/,
  );
});

it('refuses at once a chain whose vectors do not fit', () => {
  expectRefusal(
    () => transient(availability({ size: 10, subsystems: 12 }), { times: 1, initial: 0 }),
    'TOO_LARGE',
    /compactStationary/,
  );
});

it('preconditions a chain too large to store by sweeps, which are exact if it only moves forward', () => {
  const chain = kroneckerChain({
    sizes: [3, 4],
    events: [3, 4].map((n, h) => ({ rate: n, factors: { [h]: step(n, 1) } })),
  });
  withGenerator(chain, (generator, space) => {
    const [r, z, image] = [vector(space, range(12)), space.doubles(12), space.doubles(12)];
    swept(matrixFree(generator), generator).preconditioner(0.5, 1, quietRun()).solve(r, z);
    generator.forward.apply(z, image);
    expect(
      largestGap(
        image.map((each, i) => each + 0.5 * z[i]),
        r,
      ),
    ).toBeLessThan(1e-13);
  });
});
