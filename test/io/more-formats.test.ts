import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { ctmc, dtmc } from '../../src';
import { readChain, writeChain } from '../../src/io';
import { readNpy, writeNpy } from '../../src/io/formats/numpy/npy';
import { arbitraryRates, denseOf, expectRefusal, holds } from '../support/chains';
import { survivesDamage } from '../support/mutation';

const P = [
  [0.75, 0.25, 0],
  [0, 0.5, 0.5],
  [1, 0, 0],
];
const doubles = (list, shape = [list.length]) => writeNpy('<f8', shape, Float64Array.from(list));
const longs = (list, shape = [list.length]) =>
  writeNpy('<i8', shape, BigInt64Array.from(list, BigInt));
const edited = (bytes, from, to) =>
  Buffer.from(Buffer.from(bytes).toString('latin1').replace(from, to), 'latin1');

function npz(format, arrays) {
  const all = { format: writeNpy('|S3', [], Buffer.from(format)), shape: longs([3, 3]), ...arrays };
  return zipSync(
    Object.fromEntries(Object.entries(all).map(([name, bytes]) => [`${name}.npy`, bytes])),
  );
}

function tar(...texts) {
  const members = texts.map((text) => {
    const member = Buffer.alloc(512 * (1 + Math.ceil(text.length / 512)));
    for (const [at, field] of [
      [0, 'm.drn'],
      [124, text.length.toString(8).padStart(11, '0')],
      [156, '0'],
      [257, 'ustar'],
      [512, text],
    ])
      member.write(field, at);
    return member;
  });
  return Buffer.concat([...members, Buffer.alloc(1024)]);
}

const DRN = `// A comment
@type: DTMC
@parameters

@reward_models
cost time
@nr_states
3
@model
state 0 [1, 0] init "a b"
\taction 0 [0, 2]
\t\t0 : 3/4
\t\t1 : 0.25
state 1 [0, 0]
\taction go [4, 0]
\t\t1 : 0.5
\t\t2 : 0.5
state 2 [0, 0] end
//[x=2]
\taction 0 [0, 0]
\t\t0 : 1
`;
const TRA = '# Transitions (DTMC)\n3 5\n0 0 0.75\n0 1 0.25\n1 1 0.5\n1 2 0.5\n2 0 1\n';
const STA = '(x,up)\n0:(-1,true)\n1:(0,true)\n2:(0,false)\n';
const PEXP = `${TRA}\n# States\n${STA}\n# Labels\n0="init" 1="end"\n0: 0\n2: 1\n
# Reward structure "cost"\n# State rewards\n3 1\n0 1\n
# Reward structure "cost"\n# Transition rewards\n3 2\n1 1 2\n1 2 6\n`;
const COO = {
  row: longs([0, 0, 1, 1, 2]),
  col: longs([0, 1, 1, 2, 0]),
  data: doubles([0.75, 0.25, 0.5, 0.5, 1]),
};

const SAMPLES = {
  drn: DRN,
  'drn in a tar archive': tar(DRN),
  pexp: PEXP,
  npy: doubles(P.flat(), [3, 3]),
  'npy by columns': edited(
    doubles([0.75, 0, 1, 0.25, 0.5, 0, 0, 0.5, 0], [3, 3]),
    'False',
    'True ',
  ),
  'big-endian singles': writeNpy(
    '>f4',
    [3, 3],
    Buffer.from(Float32Array.from(P.flat()).buffer).swap32(),
  ),
  halves: writeNpy(
    '<f2',
    [3, 3],
    Uint16Array.of(0x3a00, 0x3400, 0, 0, 0x3800, 0x3800, 0x3c00, 0, 0),
  ),
  csr: npz('csr', { indptr: longs([0, 2, 4, 5]), indices: COO.col, data: COO.data }),
  csc: npz('csc', {
    indptr: longs([0, 2, 4, 5]),
    indices: longs([0, 2, 0, 1, 1]),
    data: doubles([0.75, 1, 0.25, 0.5, 0.5]),
  }),
  coo: npz('coo', COO),
  coords: npz('coo', { coords: longs([0, 0, 1, 1, 2, 0, 1, 1, 2, 0], [2, 5]), data: COO.data }),
  dia: npz('dia', {
    offsets: longs([0, 1, -2]),
    data: doubles([0.75, 0.5, 0, 9, 0.25, 0.5, 1, 9, 9], [3, 3]),
  }),
  'json rows': JSON.stringify(P),
  'json object': JSON.stringify({
    type: 'DTMC',
    states: ['a', 'b', 'c'],
    initial: 'b',
    labels: { end: ['c'] },
    matrix: P,
  }),
  'json table': '{"a": {"b": 0.25, "a": 0.75}, "b": {"b": 0.5, "P": 0.5}, "P": {"a": 1}}',
  'json edges': JSON.stringify(P.flatMap((row, from) => row.map((p, to) => ({ to, from, p })))),
  'named edges': 'a,a,0.75\na,b,0.25\nb,c,0.5\nb,b,0.5\nc,a,1',
  'edges with headings':
    'Moves\n;Target;Note;Source;Probability\n0;a;x;a;0,75\n1;b;;a;25%\n2;c;;b;0,5\n3;b;;b;0,5\n4;a;;c;1',
  'edges with gaps':
    '#Directed graph\n# From\tTo\n70\t5\t1\n5\t5\t0.75\n5\t9\t0.25\n9\t9\t0.5\n9\t70\t0.5\n',
};

describe.each(Object.entries(SAMPLES))('%s', (_, data) => {
  it('is read whole, gzipped, and a byte at a time', () => {
    const bytewise = (bytes) => Array.from(bytes, (byte) => Uint8Array.of(byte));
    for (const form of [
      data,
      gzipSync(data),
      bytewise(Buffer.from(data)),
      bytewise(gzipSync(data)),
    ])
      expect(denseOf(readChain(form).chain)).toEqual(P);
  });

  it('gives a chain or a typed error however it is damaged', () => {
    const pieces = [...'\n -9:",[]{}()#@e\0\xff', '99999999999', '/0', 'null', '\xff\xff\xff\x7f'];
    survivesDamage(
      data,
      pieces,
      (damaged) => {
        expect(readChain(damaged).chain.toMatrix().data.every(Number.isFinite)).toBe(true);
      },
      100,
    );
  });
});

it('reads the labels and the rewards of DRN and of .pexp', () => {
  const cost = {
    name: 'cost',
    states: Float64Array.of(1, 0, 0),
    transitions: Float64Array.of(0, 4, 0),
  };
  for (const { chain, rewards } of [readChain(DRN), readChain(PEXP)]) {
    expect(rewards[0]).toEqual(cost);
    expect([chain.labels.get('end'), [...chain.initial]]).toEqual([[2], [1, 0, 0]]);
  }
  expect(readChain(DRN).chain.labels.get('a b')).toEqual([0]);
  expect(readChain(PEXP).chain.states).toEqual(['x=-1 up=true', 'x=0 up=true', 'x=0 up=false']);
});

const beside = (files) => ({
  companions: Object.entries(files).map(([name, data]) => ({ name, data })),
});

it.each([
  [
    {
      'm1.srew': '# Reward structure "r"\n# State rewards\n3 1\n2 7\n',
      'm1.trew': '3 2\n0\n1 2:1 6:2\n2\n',
    },
  ],
  [{ 'm.r.state.rew': '2 7', 'm.r.trans.rew': '1 1 2\n1 2 6' }],
])('pairs the halves of a reward structure in %j', (files) => {
  expect(readChain(TRA, beside(files)).rewards).toEqual([
    { name: 'r', states: Float64Array.of(0, 0, 7), transitions: Float64Array.of(0, 4, 0) },
  ]);
});

it.each([
  [{ 'm.srew': '4 0' }, /m.srew, line 1: this is for 4 states, but the chain has 3/],
  [{ 'm.trew': '3 1\n0 2 1' }, /no transition from 0 to 2/],
  [{ 'm.trew': '3 2\n0 1 1' }, /declares 2 entries, but there are 1/],
  [{ 'm.sta': STA.replace('false', 'true') }, /states 1 and 2 have the same values/],
  [{ 'm.sta': STA.replace('-1', '0.5') }, /line 2: "x" is "0.5"/],
])('refuses the companions %j', (files, message) =>
  expectRefusal(() => readChain(TRA, beside(files)), 'INVALID_FILE', message),
);

const stored = zipSync({ 'P.npy': SAMPLES.npy }, { level: 0 });

it.each([
  [/type "MDP"/, DRN.replace('DTMC', 'MDP')],
  [/has parameters/, DRN.replace('@parameters\n', '@parameters\np')],
  [/second action/, DRN.replace('\t\t1 : 0.25', 'action 1')],
  [/declares 4 states, but there are 3/, DRN.replace('\n3\n', '\n4\n')],
  [
    /exit rate is 5, but the rates sum to 1/,
    DRN.replace('DTMC', 'CTMC').replace('state 1', 'state 1 !5'),
  ],
  [/holds several files/, tar(DRN, DRN)],
  [/Python objects/, edited(SAMPLES.npy, '<f8', '|O8')],
  [/complex numbers/, edited(SAMPLES.npy, '<f8', '<c8')],
  [/declares 72 bytes of data, but there are 64/, SAMPLES.npy.subarray(0, -8)],
  [/zip archive is damaged/, edited(stored, '\xe8?', '\xe9?')],
  [/sparse format "bsr"/, npz('bsr', COO)],
  [/"indptr" is missing/, npz('csr', COO)],
  [/spreadsheet workbook/, zipSync({ 'xl/workbook.xml': new Uint8Array(1) })],
  [/line 2: this is not valid JSON/, '[[1, 0],\n [0 1]]'],
  [/"1e-400" is too small/, '[[1, 1e-400], [0, 1]]'],
  [/holds no matrix/, '{"name": "x"}'],
  [/any of the columns "a", "b"/, 'from,to,a,b\nx,y,1,2'],
  [/line 3: a cell is missing/, 'from,to,p\nx,y,1\ny,x,'],
])('refuses a file with %s', (message, data) =>
  expectRefusal(() => readChain(data), 'INVALID_FILE', message),
);

it('stops at the limit on decompressed size', () => {
  for (const data of [
    gzipSync(TRA + '\n'.repeat(1e6)),
    zipSync({ 'P.npy': doubles(new Array(1e4).fill(0)) }),
  ])
    expectRefusal(
      () => readChain(data, { maxBytes: 50_000 }),
      'TOO_LARGE',
      /larger than the limit.*`maxBytes`/,
    );
});

it('reads three dimensions in Fortran order', () => {
  const { data } = readNpy(
    't',
    edited(doubles([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], [2, 3, 2]), 'False', 'True '),
  );
  expect([...data]).toEqual([0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]);
});

it.each([
  ['', '\t'],
  ['from,to\r\n', ','],
])('streams a long list of edges under %j', (header, separator) => {
  const id = (i) => 2 ** 33 + 7 * (i % 50_000);
  const text =
    header +
    Array.from({ length: 50_000 }, (_, i) => `${id(i + 1)}${separator}${id(i)}\r\n`).join('');
  const { chain } = readChain(text, { normalize: true, undirected: true });
  expect([
    chain.size,
    chain.transitions,
    chain.states[3],
    chain.states.indexOf(`${id(9)}`),
  ]).toEqual([50_000, 100_000, `${id(3)}`, 9]);
  expect([...chain.toMatrix().indices.subarray(0, 4)]).toEqual([1, 49_999, 0, 2]);
  expectRefusal(
    () => readChain(`${text}1${separator}x`),
    'INVALID_FILE',
    header ? /line 50002/ : /line 50001/,
  );
});

describe.each(['mtx', 'tra', 'npz', 'csv', 'edges', 'json'])('writing %s', (format) => {
  it('reads back bit for bit', () => {
    holds(25, arbitraryRates(6, 500), fc.boolean(), fc.boolean(), (rows, isDiscrete, absorbs) => {
      if (absorbs) rows[1].fill(0);
      const chain = isDiscrete ? dtmc(rows, { normalize: true }) : ctmc(rows);
      const back = readChain(writeChain(chain, { format })).chain;
      expect([back.type, back.toMatrix()]).toEqual([chain.type, chain.toMatrix()]);
    });
  });
});

it.each([
  [['=1+1', '@a', 'x,"y"']],
  [['0.5', '1.5', '2.5']],
  [['source', 'target', '-3']],
  [['a;b', 'c;d;e', 'f\tg']],
])('keeps the names %j, and lets none be a formula', (states) => {
  for (const format of ['csv', 'edges', 'json']) {
    const text = Buffer.from(writeChain(dtmc(P, { states }), { format })).toString();
    const { chain } = readChain(text);
    expect([chain.states, denseOf(chain)]).toEqual([states, P]);
    if (format !== 'json') expect(text).not.toMatch(/(^|,)"?[=@]/m);
  }
});

it('writes Graphviz in which names stay text', () => {
  const text = Buffer.from(
    writeChain(dtmc(P, { states: ['a"];', '\\N', '&lt;'] }), { format: 'dot' }),
  ).toString();
  expect(text).toContain(
    '0 [label="a\\"];"];\n  1 [label="\\\\N"];\n  2 [label="&amp;lt;"];\n  0 -> 0 [label="0.75"',
  );
});
