import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readChain } from '../../src/io';
import { PlainLines } from '../../src/io/text/plain-lines';
import { expectRefusal, holds } from '../support/chains';
import { survivesDamage } from '../support/mutation';

const encoder = new TextEncoder();
const BANNER = '%%MatrixMarket matrix coordinate real general\n';

/** The entry that the loop takes from a line, if it takes one. */
function taken(line) {
  let entry;
  const add = (...found) => (entry = found);
  const entries = { base: 1, rows: 5e7, width: 5e7, signed: true, add };
  new PlainLines(encoder.encode(`${line}\n${'%'.repeat(100)}`)).read(0, 1, entries);
  return entry;
}

it('reads what the engine reads, bit for bit, or leaves the line', () => {
  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`), { size: 'max' });
  const printed = fc.double({ min: 1e-200, max: 1e10, noNaN: true });
  const texts = fc.oneof(
    printed.map(String),
    printed.map((x) => (-x).toExponential(18)),
    fc
      .tuple(digits(13), digits(30), fc.integer({ min: -300, max: 300 }))
      .map(([a, b, e]) => `${a}.${b}E${e}`),
    fc.tuple(digits(3), digits(30)).map((parts) => parts.join('.')),
  );
  const index = fc.integer({ min: 1, max: 5e7 });
  let count = 0;
  holds(2000, index, index, texts, fc.constantFrom('', '\r'), (i, j, text, end) => {
    const entry = taken(`${i} ${j} ${text}${end}`);
    if (entry && ++count) expect(entry).toEqual([i - 1, j - 1, Number(text)]);
  });
  expect(count).toBeGreaterThan(1200);
});

it.each([
  '0 1 1',
  '1 50000001 1',
  '1 123456789 1',
  '1 1',
  '1 1 ',
  '1 1 -',
  '1 1 1e',
  '1 1 1e-400',
  '1 1 1e4000',
  '1 1 1/3',
  '1 1 1.5D-02',
  '1 1 1.2.3',
  '1 1 0.12:4',
  '1 1 0.12é4',
  '1 1 1 1',
  '1 1 1\r2',
  '1.0 1 1',
])('leaves %j to the scanner', (line) => expect(taken(line)).toBeUndefined());

const ring = (n) => Array.from({ length: n }, (_, i) => `${i + 1} ${((i + 1) % n) + 1} ${i + 0.5}`);

it('reads a long file through one buffer that is filled again and again', () => {
  const n = 160_000;
  const bytes = encoder.encode(`${BANNER}${n} ${n} ${n}\n${ring(n).join('\n')}`);
  function* chunks(buffer = new Uint8Array(70_001)) {
    for (let start = 0; start < bytes.length; start += buffer.length) {
      const chunk = bytes.subarray(start, start + buffer.length);
      buffer.set(chunk);
      yield buffer.subarray(0, chunk.length);
    }
  }
  const { columns, values } = readChain(chunks(), { type: 'ctmc' }).chain.rates;
  expect(values.length).toBe(n);
  expect(values.every((value, i) => value === i + 0.5 && columns[i] === (i + 1) % n)).toBe(true);
});

it('counts the lines that it takes', () => {
  const lines = ring(2000).with(1500, '1501 1502 x');
  const file = `${BANNER}2000 2000 2000\r\n${lines.join('\r\n')}`;
  expectRefusal(() => readChain(file), 'INVALID_FILE', /line 1503: the value is "x"/);
  const rows = Array.from({ length: 900 }, (_, i) => `${i} ${i} ${i === 700 ? 0.5 : 1}\n`);
  const tra = `# Transitions (DTMC)\n900 900\n${rows.join('')}`;
  expectRefusal(() => readChain(tra), 'INVALID_MATRIX', /line 703: row 700 sums to 0.5/);
});

it('survives damage', () => {
  const sample = `${BANNER}40 40 40\n${ring(40).join('\n')}\n`;
  const pieces = ['-', '.', 'e', '9999', ' ', '\n', '\r', '\xff'];
  survivesDamage(sample, pieces, (data) => readChain(data, { type: 'ctmc' }));
});

it('says when weights look as if they ran from columns to rows', () => {
  const links = `${BANNER}3 3 3\n1 1 1\n2 1 2\n3 1 3\n`;
  const noticesOf = (options) => readChain(links, { normalize: true, ...options }).notices.join();
  expect(noticesOf({})).toMatch(/2 states are never entered.*orientation: 'columns'/);
  expect(noticesOf({ orientation: 'rows' })).not.toMatch(/never entered/);
});
