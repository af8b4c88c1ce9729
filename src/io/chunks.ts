// Streams of bytes, and the wrappers that may lie around a file: gzip and tar.
import CRC32 from 'crc-32';
import { Gunzip } from 'fflate';
import { InputError } from '../base/errors';
import { byteSize } from '../base/phrases';
import { fileError } from './source';

export type Chunks = IterableIterator<Uint8Array>;

/** The most that is ever held in one array. */
const MOST_HELD = 2 ** 31 - 1;
/** Deflate expands at most about a thousandfold, so a piece cannot overshoot a limit by much. */
const PIECE = 1 << 15;
const TAR_BLOCK = 512;

export function checkLength(
  name: string,
  bytes: number,
  most: number = MOST_HELD,
  remedy: string = 'Save it in Matrix Market format, which is read as a stream.',
): void {
  if (bytes <= most) return;
  const problem = `${name}: the contents are larger than the limit of ${byteSize(most)}.`;
  throw new InputError('TOO_LARGE', problem, remedy);
}

export function joined(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((start, part) => (bytes.set(part, start), start + part.length), 0);
  return bytes;
}

/** All of a stream in one array, if it has at most `most` bytes. */
export function gathered(name: string, chunks: Iterable<Uint8Array>, most?: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let length = 0;
  for (const chunk of chunks) {
    checkLength(name, (length += chunk.length), most);
    parts.push(chunk);
  }
  return joined(parts);
}

/** At least the first `length` bytes, if there are so many, and the stream with them put back. */
export function peek(chunks: Chunks, length: number): [head: Uint8Array, all: Chunks] {
  const parts: Uint8Array[] = [];
  for (let held = 0; held < length;) {
    const { done, value } = chunks.next();
    if (done) break;
    parts.push(value);
    held += value.length;
  }
  const head = joined(parts);
  function* all(): Chunks {
    yield head;
    yield* chunks;
  }
  return [head, all()];
}

export function* gunzip(name: string, chunks: Chunks): Chunks {
  const parts: Uint8Array[] = [];
  const stream = new Gunzip((part) => {
    checksum = CRC32.buf(part, checksum);
    parts.push(part);
  });
  /** The last packed bytes, which end at the offset `seen`. */
  let recent: Uint8Array = new Uint8Array(0);
  let [seen, checksum] = [0, 0];
  // fflate does not look at the checksum that ends each member.
  const verify = (stream.onmember = (end: number): void => {
    const view = new DataView(recent.buffer, recent.byteOffset, recent.length);
    if (view.getInt32(end - 8 - (seen - recent.length), true) !== checksum) throw new Error();
    checksum = 0;
  });
  const push = (piece: Uint8Array, isLast: boolean): Uint8Array[] => {
    recent = joined([recent.subarray(-PIECE), piece]);
    seen += piece.length;
    try {
      stream.push(piece, isLast);
      if (isLast) verify(seen);
    } catch {
      const remedy = 'Copy or download the file again.';
      throw fileError({ name }, undefined, 'the gzip data is damaged or cut short.', remedy);
    }
    return parts.splice(0);
  };
  let waiting: Uint8Array | undefined;
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PIECE) {
      if (waiting) yield* push(waiting, false);
      waiting = chunk.subarray(start, start + PIECE);
    }
  }
  if (waiting) yield* push(waiting, true);
}

export function ascii(bytes: Uint8Array, start: number, end: number): string {
  return String.fromCharCode(...bytes.subarray(start, end));
}

export const isTar = (head: Uint8Array): boolean =>
  ascii(head, 257, 262) === 'ustar' && head[99] === 0;

/** The one file in a tar archive. Storm wraps what it compresses in one. */
export function* untar(name: string, chunks: Chunks): Chunks {
  const refuse = (problem: string): InputError =>
    fileError({ name }, undefined, `the tar archive ${problem}.`, 'Unpack it, and give one file.');
  let held: Uint8Array = new Uint8Array(0);
  function* take(length: number): Chunks {
    for (let left = length; left > 0;) {
      while (held.length === 0) {
        const { done, value } = chunks.next();
        if (done) throw refuse('is cut short');
        held = value;
      }
      const part = held.subarray(0, left);
      [held, left] = [held.subarray(part.length), left - part.length];
      yield part;
    }
  }
  const skip = (stream: Chunks): void => {
    while (!stream.next().done);
  };
  for (let files = 0; ;) {
    const header = joined([...take(TAR_BLOCK)]);
    // What is left is padding, but a gzip checksum comes after it.
    if (header[0] === 0) return skip(chunks);
    const length = parseInt(ascii(header, 124, 136), 8);
    if (!(length >= 0)) throw refuse('is damaged');
    const isFile =
      /[0\0]/.test(ascii(header, 156, 157)) && !/(^|\/)\._/.test(ascii(header, 0, 100));
    if (isFile && ++files > 1) throw refuse('holds several files');
    if (isFile) yield* take(length);
    else skip(take(length));
    skip(take((TAR_BLOCK - (length % TAR_BLOCK)) % TAR_BLOCK));
  }
}
