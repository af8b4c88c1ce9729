// The public models and files, against their published counts and results.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { hittingTimes, stationary } from '../../src';
import { companionsOf } from '../../src/cli/files';
import { readChain } from '../../src/io';
import { readNpy } from '../../src/io/formats/numpy/npy';
import { check, readModel } from '../../src/prism';
import { gap } from '../support/chains';
import { dataPath, itWithData } from '../support/public-data';

const contents = (name) => readFileSync(dataPath(name));
const values = (chain, properties) => check(chain, properties).results.map(({ value }) => value);

function read(name, options) {
  const companions = companionsOf(dataPath(name)).map((path) => ({
    name: path,
    data: readFileSync(path),
  }));
  return readChain(contents(name), { name, companions, ...options });
}

itWithData('the small instances of the benchmark suites', () => {
  const small = JSON.parse(contents('prism-models/expected.json')).filter(
    ({ transitions }) => transitions < 7000,
  );
  expect(small.length).toBeGreaterThan(40);
  for (const { model, constants, states, transitions, results } of small) {
    const { chain } = readModel(contents(`prism-models/${model}`), { constants });
    const found = check(chain, results.map(({ property }) => property).join(';'));
    expect([model, found.states, found.transitions]).toEqual([model, states, transitions]);
    results.forEach(({ value }, k) =>
      expect(Math.abs(found.results[k].value / value - 1)).toBeLessThan(1e-6),
    );
  }
});

itWithData("PRISM's exports give the chain of their model", () => {
  const all = ['.tra', '.pexp', '.rows.tra', '.exact.tra', '.exact.pexp'];
  for (const [name, constants, exports] of [
    ['cluster.sm', { N: 2 }, all],
    ['dice.pm', {}, all],
    ['lec3.pm', {}, all.slice(0, 2)],
  ]) {
    const model = readModel(contents(`prism-explicit/${name}`), { constants });
    for (const { chain, rewards } of exports.map((suffix) =>
      read(`prism-explicit/${name}${suffix}`),
    )) {
      for (const key of ['type', 'states', 'labels', 'initial'])
        expect(chain[key]).toEqual(model.chain[key]);
      expect(chain.toMatrix()).toEqual(model.chain.toMatrix());
      expect(chain.details.loops).toEqual(model.chain.details.loops);
      expect(rewards).toEqual(model.rewards);
    }
  }
});

itWithData("Storm's files", () => {
  const { chain: cluster } = read('storm/cluster2.drn');
  expect(cluster.labels.get('premium')).toHaveLength(64);
  const repairs = 'R{"num_repairs"}=? [ S ]';
  const { chain: model } = readModel(contents('prism-explicit/cluster.sm'), {
    constants: { N: 2 },
  });
  expect(values(cluster, 'S=? [ "premium" ]')[0]).toBeCloseTo(0.9999615335623628, 14);
  // The file gives its rewards to six digits.
  expect(values(cluster, repairs)[0] / values(model, repairs)[0]).toBeCloseTo(1, 6);
  expect(
    gap(values(read('storm/die.tra').chain, 'P=? [ F "one" ]; R{"coin_flips"}=? [ F "done" ]'), [
      1 / 6,
      11 / 3,
    ]),
  ).toBeLessThan(1e-13);
  expect(values(read('storm/leader4_8.tra').chain, 'P=? [ F<=20 "elected" ]')[0]).toBeCloseTo(
    0.99999659,
    8,
  );
  expect(check(read('storm/brp-16-2.drn.gz').chain, '')).toMatchObject({
    states: 677,
    transitions: 867,
  });
  expect(() => read('storm/mdp_two_dice.drn')).toThrow(/type "MDP"/);
});

itWithData('tables as people saved them', () => {
  const credit = read('tables/credit_jlt.csv');
  expect(hittingTimes(credit.chain, [7]).values[0]).toBeCloseTo(80.09502048, 7);
  expect(credit.notices.join()).toMatch(/row "2" sums to 0.9998, which was taken as rounding/);
  const sizes = {
    credit_percent_signs: 8,
    marketing_attribution: 9,
    supermarket_semicolon: 6,
    chutes_ladders: 101,
  };
  for (const [name, size] of Object.entries(sizes))
    expect(read(`tables/${name}.csv`).chain.size).toBe(size);
  const land = read('tables/landuse_counts_long.csv', { normalize: true }).chain;
  expect(land.states.slice(0, 3)).toEqual(['0', '1', '2']);
  expect(() => read('tables/credit_sp_1981-2016_multi.csv')).toThrow(
    /8 matrices of 7 rows, stacked/,
  );
});

itWithData('a random walk on an undirected graph follows the degrees', () => {
  for (const name of ['tables/as20graph.txt', 'matrix-market/karate.mtx']) {
    const { chain } = read(name, { normalize: true });
    const { indptr, data } = chain.toMatrix();
    const shares = Array.from(
      { length: chain.size },
      (_, i) => (indptr[i + 1] - indptr[i]) / data.length,
    );
    expect(gap(stationary(chain).distribution, shares)).toBeLessThan(1e-8);
  }
});

itWithData('a tensor is an array, but not a chain', () => {
  expect(readNpy('amino', contents('tensors/amino.npy')).shape.toSorted((a, b) => a - b)).toEqual([
    5, 61, 201,
  ]);
  expect(() => read('tensors/amino.npy')).toThrow(/A matrix has two dimensions/);
});
