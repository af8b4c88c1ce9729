// The programs were written against this release, and the files were written by it. Neither changes.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { readChain } from '../../src/io';
import { readMatrixMarket } from '../../src/io/formats/matrix-market';
import { readNpy } from '../../src/io/formats/numpy/npy';
import { openFile } from '../../src/io/open';
import { check } from '../../src/prism';
import { denseOf } from '../support/chains';
import { ergodic } from '../support/cli';

const FOLDER = 'test/released/46a24e8';
const pathOf = (name) => `${FOLDER}/files/${name}`;
const bytesOf = (name) => readFileSync(pathOf(name));

describe.concurrent('programs', () => {
  const programs = readdirSync(`${FOLDER}/programs`).filter((name) => name !== 'close.mjs');
  it.each(programs)('%s passes its own assertions', async (name) => {
    const ending = await promisify(execFile)(process.execPath, [`${FOLDER}/programs/${name}`]);
    expect(ending.stderr).toBe('');
  });
});

describe('files', () => {
  const states = ['up', 'worn, "a bit"', 'défaillant'];
  const labels = new Map([['working', [0, 1]]]);
  const initial = Float64Array.of(0.75, 0.25, 0);

  it.each([
    ['plant.json', { states, labels, initial }],
    ['plant.tra', { labels, initial }],
    ['plant.csv', { states }],
    ['plant.edges', { states }],
    ['plant.mtx', {}],
    ['plant.mtx.gz', {}],
    ['plant.npz', {}],
    ['plant.petsc', {}],
  ])('%s opens whole', (name, kept) => {
    const beside = name.endsWith('.tra') ? { labels: bytesOf('plant.lab') } : {};
    const { chain } = readChain(bytesOf(name), { name, ...beside });
    expect(chain).toMatchObject({ type: 'ctmc', ...kept });
    expect(denseOf(chain)).toEqual([
      [-0.5, 0.5, 0],
      [2, -2.25, 0.25],
      [4, 0, -4],
    ]);
  });

  it('a DTMC in JSON keeps its diagonal', () => {
    const { chain } = readChain(bytesOf('weather.json'));
    const source = readChain(readFileSync('examples/weather.csv')).chain;
    expect([chain.type, chain.states]).toEqual(['dtmc', ['sunny', 'cloudy', 'rainy']]);
    expect(denseOf(chain)).toEqual(denseOf(source));
  });

  it('an exported model keeps its variables and labels', () => {
    const companions = [{ name: 'servers.sta', data: bytesOf('servers.sta') }];
    const { chain } = readChain(bytesOf('servers.tra'), {
      labels: bytesOf('servers.lab'),
      companions,
    });
    expect(chain.states[5]).toBe('working=2 online=true');
    expect(chain.labels.get('down')).toEqual([0, 1, 2, 4]);
    // The balancer fails at the rate 1/20,000 and is mended at the rate 2, whatever the servers do.
    expect(check(chain, 'S=? [ !online ]').results[0].value * 40_001).toBeCloseTo(1, 5);
  });

  it.each(['law.csv', 'law.json'])('the result %s can be verified', (name) => {
    expect(ergodic(['verify', pathOf('plant.json'), pathOf(name)]).status).toBe(0);
  });

  it('a solution and the arrays of a fit hold their numbers', () => {
    const source = openFile('solution.mtx', bytesOf('solution.mtx'), { notice: () => undefined });
    expect([...readMatrixMarket(source).matrix.values]).toEqual([0.375, 0.25]);
    const { shape, data } = readNpy('weights', bytesOf('fit.weights.npy'));
    expect(shape).toEqual([1]);
    expect(data[0]).toBeCloseTo(Math.sqrt(125), 8);
  });
});
