import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readNpy, writeNpy } from '../../src/io/formats/numpy/npy';
import { readTensor } from '../../src/io/formats/tns';
import { openFile } from '../../src/io/open';
import { ergodic, scratchFolder } from '../support/cli';
import { BORDER } from './planted';

const read = (data) => readTensor(openFile('t.tns', data, { notice: () => undefined }));
/** 10 · (0.6, 0.8) ∘ (0, 1) ∘ (1) */
const TEXT = '# a comment\n1 2 1 6\n2\t2 1 8e0\n';

describe('a .tns file', () => {
  it.each([
    TEXT,
    `\ufeff${TEXT.replaceAll('\n', ' \r\n\r\n')}`,
    gzipSync(TEXT),
    Buffer.from(TEXT, 'utf16le'),
  ])('counts from 1 (%#)', (data) => {
    const { shape, coords, data: values } = read(data);
    expect([shape, ...[...coords, values].map((list) => [...list])]).toEqual([
      [2, 2, 1],
      [0, 1],
      [1, 1],
      [0, 0],
      [6, 8],
    ]);
  });

  it('may be longer than a block', () => {
    const { shape, data } = read(
      Array.from({ length: 1e5 }, (_, e) => `${e + 1} 3 ${e}\n`).join(''),
    );
    expect([shape, data.length, data[99_999]]).toEqual([[1e5, 3], 1e5, 99_999]);
  });

  it.each([
    ['# nothing\n', 'the file is empty'],
    ['3 2\n2 2 2\n1 1 1 5\n', 'line 1: there are 2 fields'],
    ['1 1 1 5\n0 1 1 5\n', 'line 2: index 0 is out of range'],
    ['1 1 1 5\n1 1 5\n', 'line 2: the value is missing'],
    ['1 1 5\n1 1 1 5\n', 'line 2: unexpected "5"'],
    ['1 1 1 nan\n', 'line 1: the value is "nan"'],
  ])('%j is refused', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('ergodic cp', () => {
  it('prints the weights and factors as CSV', () => {
    const { stdout, status } = ergodic(['cp', '-', '--rank', '1', '--csv'], TEXT);
    const rows = stdout
      .trim()
      .split('\n')
      .map((line) => line.replace(/[\d.e-]+$/, (value) => String(+(+value).toFixed(9))));
    expect([status, ...rows]).toEqual([
      0,
      'mode,index,component 0',
      'weight,,10',
      '0,0,0.6',
      '0,1,0.8',
      '1,0,0',
      '1,1,1',
      '2,0,1',
    ]);
  });

  it('reads and writes .npy', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 't.npy'), writeNpy('<i4', [2, 2, 1], Int32Array.of(0, 6, 0, 8)));
    expect(
      ergodic(['cp', join(folder, 't.npy'), '--rank', '1', '-o', join(folder, 'fit.npy')]).status,
    ).toBe(0);
    const [weights, first, , last] = ['weights', 'mode0', 'mode1', 'mode2'].map((name) =>
      readNpy(name, readFileSync(join(folder, `fit.${name}.npy`))),
    );
    expect([weights.shape, first.shape, last.shape]).toEqual([[1], [2, 1], [1, 1]]);
    expect(weights.data[0] * first.data[1]).toBeCloseTo(8, 12);
  });

  it('writes a fit that has not converged, says why, and exits with 3', () => {
    const input = writeNpy('<f8', BORDER.shape, Float64Array.from(BORDER.data));
    const { stdout, stderr, status } = ergodic(['cp', '-', '--rank', '2', '--json'], input);
    expect(JSON.parse(stdout)).toMatchObject({ converged: false, cancelling: [[0, 1]] });
    expect(stderr).toMatch(/Components 0 and 1 .* cancel[^]*Raise --max-iterations/);
    expect(status).toBe(3);
  });

  it('refuses a bad rank', () => {
    expect(ergodic(['cp', '-', '--rank', '0'], TEXT)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--rank is 0'),
    });
  });
});
