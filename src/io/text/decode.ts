// Encodings and byte-order marks, in one place for every format.
import type { Rule } from '../../base/options';
import { type Chunks, gathered } from '../chunks';
import type { Source } from '../source';

/** Text held whole is limited by the longest string that engines allow. */
export const MOST_TEXT = 500_000_000;
const PIECE = 1 << 20;

export function hasUtf8Mark([a, b, c]: Uint8Array): boolean {
  return a === 0xef && b === 0xbb && c === 0xbf;
}

export function wideEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

function* textIn(encoding: string, chunks: Iterable<Uint8Array>): Iterable<string> {
  // Streaming also avoids a shortcut in some versions of Node that takes Windows-1252 for Latin-1.
  const decoder = new TextDecoder(encoding);
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PIECE)
      yield decoder.decode(chunk.subarray(start, start + PIECE), { stream: true });
  }
  yield decoder.decode();
}

export function* toUtf8(encoding: string, chunks: Chunks): Chunks {
  const encoder = new TextEncoder();
  for (const text of textIn(encoding, chunks)) yield encoder.encode(text);
}

export const ENCODING: Rule = {
  accepts(value) {
    try {
      return typeof value === 'string' && Boolean(new TextDecoder(value));
    } catch {
      return false;
    }
  },
  expected: 'the name of an encoding, such as windows-1251, shift_jis or gbk',
};

/** All that a source holds. It can be asked for once. */
export function wholeOf({ name, bytes, more }: Source, most?: number): Uint8Array {
  function* blocks(): Chunks {
    for (let block: Uint8Array | undefined = bytes; block; block = more?.()) yield block;
  }
  return gathered(name, blocks(), most);
}

/** The whole of a source as text. */
export function textOf(source: Source): string {
  const bytes = wholeOf(source, MOST_TEXT);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    source.notice(
      'the text is not UTF-8, so it was read as Windows-1252. If names look wrong, give its encoding.',
    );
    return [...textIn('windows-1252', [bytes])].join('');
  }
}
