// Lines of `i j x` with single spaces, as programs write them, in one loop that takes digits four at
// a time. It stops before any other line, and leaves that to the scanner, which also words the errors.
import { Byte } from './ascii';
import { nearestDouble } from './decimal';

/** No plain line is read further than this from its start. */
const LONGEST_PLAIN = 96;
/** Four more digits after so many leave a whole number below 10¹⁵. */
const MOST_HEAD = 1e11;

/** Where the entries go, and the indices that they may have. */
export interface Entries {
  readonly base: number;
  readonly rows: number;
  readonly width: number;
  /** True if a value may have a minus sign. */
  readonly signed: boolean;
  add(row: number, column: number, value: number): void;
}

/** The number that four bytes spell, or −1 unless all are digits. */
function fourDigits(word: number): number {
  const digits = (word - 0x30303030) | 0;
  if (((digits | (word + 0x46464646)) & 0x80808080) !== 0) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return Math.imul(pairs, 1 + (100 << 16)) >>> 16;
}

export class PlainLines {
  /** The lines that the last call of `read` took. */
  taken = 0;
  private position = 0;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Takes up to `most` lines from `start` on, and returns where the next one starts. */
  read(start: number, most: number, entries: Entries): number {
    const { bytes } = this;
    const { base, rows, width, signed } = entries;
    const last = bytes.length - LONGEST_PLAIN;
    let count = 0;
    for (; count < most && start < last; count++) {
      this.position = start;
      const row = this.index() - base;
      const column = this.index() - base;
      if (row < 0 || row >= rows || column < 0 || column >= width) break;
      const negative = signed && bytes[this.position] === Byte.MINUS;
      if (negative) this.position++;
      const value = this.magnitude();
      const end = bytes[this.position] === Byte.CR ? this.position + 1 : this.position;
      if (bytes[end] !== Byte.LF || !(value >= 0)) break;
      entries.add(row, column, negative ? -value : value);
      start = end + 1;
    }
    this.taken = count;
    return start;
  }

  /** A whole number of up to eight digits and the space after it, or −1. */
  private index(): number {
    const { bytes, position: start } = this;
    let value = fourDigits(this.view.getInt32(start, true));
    let position = value < 0 ? start : start + 4;
    if (value < 0) value = 0;
    let digit = bytes[position] - Byte.ZERO;
    for (; digit >= 0 && digit < 10 && position < start + 8; digit = bytes[++position] - Byte.ZERO)
      value = (10 * value + digit) | 0;
    this.position = position + 1;
    return digit === Byte.SPACE - Byte.ZERO && position > start ? value : -1;
  }

  /** A decimal of up to about 25 digits with no sign, correctly rounded, or NaN. */
  private magnitude(): number {
    const { bytes, view, position: start } = this;
    let position = start;
    let head = 0;
    let digit = bytes[position] - Byte.ZERO;
    for (; digit >= 0 && digit < 10 && position < start + 11; digit = bytes[++position] - Byte.ZERO)
      head = 10 * head + digit;
    if (position === start) return NaN;
    this.position = position;
    if (digit === Byte.LF - Byte.ZERO) return head;
    let tail = 0;
    let tailDigits = 0;
    let exponent = 0;
    if (digit === Byte.POINT - Byte.ZERO) {
      const first = ++position;
      for (let four; position < first + 24; position += 4) {
        if ((four = fourDigits(view.getInt32(position, true))) < 0) break;
        if (head < MOST_HEAD) head = 1e4 * head + four;
        else {
          tail = 1e4 * tail + four;
          tailDigits += 4;
        }
      }
      const end = position + 3;
      for (
        ;
        (digit = bytes[position] - Byte.ZERO) >= 0 && digit < 10 && position < end;
        position++
      ) {
        if (tailDigits === 0 && head < 1000 * MOST_HEAD) head = 10 * head + digit;
        else {
          tail = 10 * tail + digit;
          tailDigits++;
        }
      }
      exponent = first - position;
    }
    if ((bytes[position] | Byte.SPACE) === Byte.LETTER_E) {
      const sign = bytes[++position];
      if (sign === Byte.MINUS || sign === Byte.PLUS) position++;
      const first = position;
      let power = 0;
      for (
        ;
        (digit = bytes[position] - Byte.ZERO) >= 0 && digit < 10 && position < first + 3;
        position++
      )
        power = 10 * power + digit;
      if (position === first) return NaN;
      exponent += sign === Byte.MINUS ? -power : power;
    }
    this.position = position;
    return tailDigits > 15 ? NaN : nearestDouble(head, tail, tailDigits, exponent);
  }
}
