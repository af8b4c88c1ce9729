import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { dtmc } from '../../src';
import { readChain, writeChain } from '../../src/io';
import { writeNpy } from '../../src/io/formats/numpy/npy';
import { openFile } from '../../src/io/open';
import { readVector } from '../../src/io/read-vector';
import { tandem } from '../../src/models/gallery';
import { expectRefusal } from '../support/chains';
import { ergodic, scratchFolder } from '../support/cli';
import { survivesDamage } from '../support/mutation';

/** A file as the manual pages of MatLoad and VecLoad lay it out. */
function petscFile(integers, doubles, width = 4) {
  const bytes = Buffer.alloc(width * integers.length + 8 * doubles.length);
  integers.forEach((value, k) => bytes.writeInt32BE(value, width * (k + 1) - 4));
  doubles.forEach((value, k) => bytes.writeDoubleBE(value, width * integers.length + 8 * k));
  return bytes;
}

const MATRIX = [
  [1_211_216, 2, 2, 4, 2, 2, 0, 1, 0, 1],
  [0.75, 0.25, 1, 0],
];
const vectorOf = (data) => Array.from(readVector(openFile('x', data, { notice: () => undefined })));

it('writes the whole diagonal, and reads either width of integers', () => {
  const chain = dtmc([
    [0.75, 0.25],
    [1, 0],
  ]);
  expect(Buffer.from(writeChain(chain, { format: 'petsc' }))).toEqual(petscFile(...MATRIX));
  for (const width of [4, 8])
    expect(readChain(petscFile(...MATRIX, width)).chain.toMatrix()).toEqual(chain.toMatrix());
});

it('keeps every bit of a chain that takes several pieces', () => {
  const chain = tandem({ size: 60, rates: [Math.PI, 1 / 3, 1e-7] });
  const { chain: back, format } = readChain(writeChain(chain, { format: 'petsc' }));
  expect(format).toBe('petsc');
  expect(
    Buffer.from(back.toMatrix().data.buffer).equals(Buffer.from(chain.toMatrix().data.buffer)),
  ).toBe(true);
});

it.each([
  ['PETSc', petscFile([1_211_214, 2], [0.8, 0.2])],
  ['PETSc with wide integers', petscFile([1_211_214, 2], [0.8, 0.2], 8)],
  ['NumPy', writeNpy('<f8', [2, 1], Float64Array.of(0.8, 0.2))],
  ['Matrix Market', '%%MatrixMarket matrix array real general\n2 1\n0.8\n0.2\n'],
  ['JSON', '{ "distribution": [0.8, 0.2] }'],
  ['numpy.savetxt', '# pi\n8.0e-01\n2.0e-01\n'],
  ['CSV', 'state,probability\r\n"a, b",0.8\r\n1,2e-1\r\n'],
  ['a sheet with empty cells', 'state,p,,\na,0.8,,\n,,,\nb,0.2,,\n'],
  ['tabs', 'state\tp\t\nup and running\t0.8\t\ndown\t0.2\t\n'],
  ['quoted separators', 'state,p\n"a;b",0.8\n"c\t""d""\te",0.2\n'],
  ['quoted decimal commas', 'state,p\na,"0,8"\nb,"0,2"\n'],
  ['decimal commas', '0,8\n0,2\n'],
  ['semicolons', 'state;p\na;0,8\nb;0,2\n'],
])('reads a vector from %s', (_, data) => {
  expect(vectorOf(data)).toEqual([0.8, 0.2]);
  survivesDamage(data, ['\xff', '\x7f', '\0', '-', '9', '\n'], vectorOf, 30);
});

it('refuses what is not the one or the other', () => {
  const matrix = petscFile(...MATRIX);
  expectRefusal(() => vectorOf(matrix), 'INVALID_FILE', /a PETSc matrix/);
  expectRefusal(() => vectorOf(petscFile([1_211_214, 1], [1, 0])), 'INVALID_FILE', /real doubles/);
  expectRefusal(() => vectorOf('nan\n1\n'), 'INVALID_FILE', /line 1/);
  expectRefusal(() => vectorOf('state,p\n0,1\n1,\n'), 'INVALID_FILE', /line 3/);
  expectRefusal(() => readChain(matrix.subarray(0, -1)), 'INVALID_FILE', /do not fit/);
  survivesDamage(matrix, ['\xff', '\x7f', '\0', '\x01'], readChain);
});

it.each(['0\t0.8\n1\t\n', '0 0.8\n1 \n', '0\t\n1\t0.2\n', 'a\t0\t0.8\nb\t1\t\n'])(
  'does not take an index for the missing value in %j',
  (text) => expectRefusal(() => vectorOf(text), 'INVALID_FILE', /line 2.*cells/),
);

it('ergodic verify ends with 3 for a wrong vector, and says why', () => {
  const path = join(scratchFolder(), 'chain.petsc');
  writeFileSync(path, petscFile(...MATRIX));
  const { status, stdout, stderr } = ergodic(['verify', path, '-', '--json'], '4\n1\n');
  expect([status, JSON.parse(stdout).leastError]).toEqual([3, expect.closeTo(4, 12)]);
  expect(stderr).toMatch(/It sums to 5/);
});

it('ergodic verify reads the CSV of ergodic stationary, with separators in the names', () => {
  const path = join(scratchFolder(), 'chain.json');
  const rows = [
    [0.75, 0.25],
    [1, 0],
  ];
  writeFileSync(path, writeChain(dtmc(rows, { states: ['a;b', 'c\td, e'] }), { format: 'json' }));
  const { stdout } = ergodic(['stationary', path, '--csv']);
  expect(ergodic(['verify', path, '-'], stdout).status).toBe(0);
});
