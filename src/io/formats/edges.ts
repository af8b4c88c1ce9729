// Lists of edges. Their states have names, or numbers with gaps.
import { InputError } from '../../base/errors';
import { count, show } from '../../base/phrases';
import { StateTable } from '../../chain/explore/state-table';
import { lazyNames } from '../../chain/lazy-names';
import { canonical, TripletList } from '../../matrix/assemble';
import { type Csr, submatrix } from '../../matrix/csr';
import { checkSize } from '../../matrix/limits';
import type { Contents } from '../contents';
import { BLOCK } from '../open';
import { fileError, type Source } from '../source';
import { Scanner } from '../text/scanner';
import { endsIn, isWhole } from './table/long-form';
import { essence } from './table/naming';

export interface Shape {
  /** Whether a table is a matrix or a list of edges. The default is what its shape shows. */
  layout?: 'matrix' | 'edges';
  /** Takes each edge of a list in both directions. */
  undirected?: boolean;
}

const MOST_NAMES = 16_000_000;
const WORD = 2 ** 32;

function renumbered(matrix: Csr, order: Int32Array): Csr {
  const rank = new Int32Array(order.length);
  order.forEach((state, i) => (rank[state] = i));
  return canonical(submatrix(matrix, order, rank));
}

export class EdgeList {
  private readonly list = new TripletList();
  /** The numbers that the file gives to its states, in two words each. */
  private readonly numbers = new StateTable(2);
  private readonly key = new Int32Array(2);
  private readonly names = new Map<string, number>();
  /** The line of the first edge out of each state, or 0. */
  private readonly lines: number[] = [];
  private edges = 0;

  constructor(
    private readonly source: Source,
    private readonly shape: Shape,
    /** Names that come first, in this order. */
    private readonly leading: readonly string[] = [],
  ) {
    for (const name of leading) this.named(name);
  }

  numbered(number: number): number {
    this.key[0] = number / WORD;
    this.key[1] = number;
    const state = this.numbers.add(this.key);
    if (state === this.lines.length)
      checkSize(`${this.source.name}: the edges make`, this.lines.push(0), 0);
    return state;
  }

  named(name: string): number {
    const plain = name.normalize();
    const known = this.names.get(plain);
    if (known !== undefined) return known;
    if (this.names.size === MOST_NAMES) {
      const problem = `${this.source.name}: more than ${count(MOST_NAMES)} states have names.`;
      throw new InputError('TOO_LARGE', problem, 'Number them instead.');
    }
    this.names.set(plain, this.lines.length);
    return this.lines.push(0) - 1;
  }

  add(from: number, to: number, weight: number, line: number): void {
    this.edges++;
    this.lines[from] ||= line;
    this.list.add(from, to, weight);
    if (!this.shape.undirected || from === to) return;
    this.lines[to] ||= line;
    this.list.add(to, from, weight);
  }

  /** Numbered states go in the order of their numbers, and named ones in that of their first edges. */
  finish(): Contents {
    const { source, lines, edges, shape } = this;
    if (edges === 0) throw fileError(source, undefined, 'there are no edges.', 'List some.');
    const [order, states] = this.names.size > 0 ? this.byName() : this.byNumber();
    source.notice(
      `read as a list of ${count(edges)} ${shape.undirected ? 'un' : ''}directed edges.`,
    );
    const firstLines = Int32Array.from(order, (state) => lines[state]);
    return {
      format: 'edges',
      matrix: renumbered(this.list.toCsr(order.length), order),
      orientation: 'rows',
      states,
      base: 0,
      lines: firstLines,
      unlisted: { rows: Array.from(firstLines.keys()).filter((i) => !firstLines[i]), columns: [] },
    };
  }

  private byName(): [Int32Array, readonly string[]] {
    const names = [...this.names.keys()];
    this.noteLookalikes(names);
    const places = names.every(isWhole)
      ? names.map(Number)
      : this.lines.map((line) => line || WORD);
    places.fill(-1, 0, this.leading.length);
    const order = Int32Array.from(names.keys()).sort((a, b) => places[a] - places[b] || a - b);
    return [order, Object.freeze(Array.from(order, (state) => names[state]))];
  }

  /** A slip in one line would otherwise make a new state without a word. */
  private noteLookalikes(names: string[]): void {
    const seen = new Map<string, string>();
    for (const name of names) {
      const key = essence(name).replace(/\.$/, '');
      const twin = seen.get(key);
      if (twin)
        return this.source.notice(
          `${show(twin)} and ${show(name)} look alike, but were taken as two states.`,
        );
      seen.set(key, name);
    }
  }

  private byNumber(): [Int32Array, readonly string[]] {
    const { keys } = this.numbers;
    const order = this.numbers.sortedOrder();
    const numbers = Float64Array.from(
      order,
      (state) => keys[2 * state] * WORD + (keys[2 * state + 1] >>> 0),
    );
    return [
      order,
      lazyNames(
        order.length,
        (i) => String(numbers[i]),
        (name) => numbers.indexOf(Number(name)),
      ),
    ];
  }
}

const EDGE = /^\d{1,15}[ \t,]+\d{1,15}([ \t,]+[+-]?[\d.]+(e[+-]?\d+)?)?$/i;
const [COMMA, SPACE, PERCENT, HASH] = [44, 32, 37, 35];

/**
 * Streams a long list of numbered edges, if `lines`, its first, show that it is one. A short list
 * is left to the reader of tables, which takes untidier ones.
 */
export function readLongEdgeList(
  source: Source,
  lines: string[],
  shape: Shape,
): Contents | undefined {
  const [top = '', ...rest] = lines.filter((line) => line[0] !== '%').slice(0, -1);
  const cellsOf = (line: string): string[] => line.replaceAll('"', '').split(/[ \t,]+/);
  const width = cellsOf(top).length;
  const hasHeader = endsIn(cellsOf(top))?.join() === '0,1';
  const isEdge = (line: string): boolean => EDGE.test(line) && cellsOf(line).length === width;
  const hasDecimalCommas = rest.some((line) => /\d\s+\d+,/.test(line));
  const isList =
    (hasHeader || isEdge(top)) && rest.length > 4 && rest.every(isEdge) && !hasDecimalCommas;
  if (!isList || source.bytes.length < BLOCK / 2 || shape.layout === 'matrix') return undefined;

  const isPlain = !top.includes(',') && lines.every((line) => line[0] !== '%');
  const spaced = (block: Uint8Array): Uint8Array =>
    isPlain
      ? block
      : block.map((byte) => (byte === COMMA ? SPACE : byte === PERCENT ? HASH : byte));
  const more = (reuse?: boolean): Uint8Array | undefined => {
    const block = source.more?.(reuse);
    return block && spaced(block);
  };
  const scanner = new Scanner({ ...source, bytes: spaced(source.bytes), more }, '#');
  const edges = new EdgeList(source, shape);
  const state = (what: string): number => {
    const number = scanner.integer(what);
    if (Number.isSafeInteger(number)) return edges.numbered(number);
    throw scanner.error(`${what} is too large a number.`, 'Number the states below 2⁵³.');
  };
  if (hasHeader && scanner.nextRecord()) scanner.restOfLine();
  while (scanner.nextRecord()) {
    edges.add(
      state('the source'),
      state('the target'),
      width > 2 ? scanner.number('the weight') : 1,
      scanner.line,
    );
    scanner.endLine(width > 2 ? 'a source, a target and a weight' : 'a source and a target');
  }
  return edges.finish();
}
