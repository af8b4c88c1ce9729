// Enumerates the heads of the terms, and finds the tail that goes with each entry.
import { InputError } from '../../../base/errors';
import { count } from '../../../base/phrases';
import { cached, Catalogue } from '../model/catalogue';
import { keyOf } from '../model/factors';
import { entriesOf, type Model, productOf, tableStrides, type Term } from '../model/model';
import { Entries, enumerate, placeIn } from './entries';
import { EMPTY, Tails } from './tails';

/** The kinds of link, in the order of assembly/portable/link-table.ts. */
export const KINDS = 4;

/** Which entries of a tail a link takes: all, or those to earlier or to later states of its own block. */
type Side = 0 | -1 | 1;
const OWN_SIDES: readonly Side[] = [-1, 1];
const WHOLE: readonly Side[] = [0];

/** The most links, and the most entries in all tails. */
const MOST_ENTRIES = 40_000_000;

function checkCount(entries: number): void {
  if (entries <= MOST_ENTRIES) return;
  const problem = `Listing the events' entries block by block takes more than ${count(MOST_ENTRIES)} of them.`;
  const remedy = "Use another `level`, or `method: 'bicgstab'` with `preconditioner: 'diagonal'`.";
  throw new InputError('TOO_LARGE', problem, remedy);
}

/** The links of a model, in any order. */
export class LinkList {
  readonly tails: Tails;
  /** The number of the first block of each part. */
  readonly firstBlocks = [0];
  /** From a block of sources to a block of targets. */
  readonly links: Entries;
  readonly kindOf: Uint8Array;
  readonly tailOf: Int32Array;
  readonly scaleOf: Int32Array;
  private readonly heads = new Map<string, Entries>();
  private readonly known = new Map<string, number>();
  private readonly slices = new Catalogue<number>();

  constructor(
    private readonly model: Model,
    private readonly level: number,
    private readonly outgoing: boolean,
  ) {
    const { parts, terms } = model;
    parts.forEach(({ sizes }, p) =>
      this.firstBlocks.push(this.firstBlocks[p] + productOf(sizes, 0, level)),
    );
    const isInner = ({ from, to, scale, factors, table }: Term): boolean =>
      from === to &&
      scale === undefined &&
      factors.every((factor, h) => h >= level || !(factor || table?.reads.includes(h)));
    const inner = new Map<number, Term[]>();
    const outer: Term[] = [];
    let capacity = 2 * this.firstBlocks[parts.length];
    for (const term of terms) {
      const { sizes } = parts[term.from];
      const loops =
        term.from === term.to
          ? productOf(
              sizes.map((size, h) => term.factors[h]?.loops ?? size),
              0,
              level,
            )
          : 0;
      if (isInner(term)) {
        cached(inner, term.from, () => []).push(term);
      } else {
        outer.push(term);
        capacity += entriesOf(term, sizes, 0, level) + loops;
      }
    }
    checkCount(capacity);
    this.tails = new Tails(outgoing);
    this.links = new Entries(capacity);
    this.kindOf = new Uint8Array(capacity);
    this.tailOf = new Int32Array(capacity);
    this.scaleOf = new Int32Array(capacity);
    for (const own of inner.values()) this.addInner(own);
    for (const term of outer) this.addOuter(term);
  }

  /** Terms that ignore the head are the same in every block of a part, and share their links. */
  private addInner(terms: readonly Term[]): void {
    const one = enumerate([], [], 0, 0);
    const [first, end] = this.firstBlocks.slice(terms[0].from, terms[0].from + 2);
    for (const side of OWN_SIDES) {
      const tail = this.findTail(terms, side, 0, true);
      for (let block = first; tail !== EMPTY && block < end; block++) {
        this.describe(side < 0 ? 1 : 2, tail, -1);
        this.links.add(block, block, one, 0, 1);
      }
    }
  }

  private addOuter(term: Term): void {
    const { level, firstBlocks, outgoing } = this;
    const { from, to, rate, factors, table, scale } = term;
    const { sizes } = this.model.parts[from];
    const head = cached(this.heads, keyOf(factors, sizes, 0, level), () =>
      enumerate(factors, sizes, 0, level),
    );
    const length = productOf(sizes, level);
    const strides = table && tableStrides(table, sizes);
    const readsTail = table?.reads.some((h) => h >= level);
    const tails = new Map<number, number>();
    for (let k = 0; k < head.length; k++) {
      const source = firstBlocks[from] + head.row[k];
      const target = firstBlocks[to] + head.column[k];
      const place = strides ? placeIn(strides, sizes, 0, level, head.row[k]) : 0;
      const weight = table && !readsTail ? table.values[place] : rate;
      for (const side of source === target ? OWN_SIDES : WHOLE) {
        const key = (readsTail ? 3 * place : 0) + side;
        let tail = tails.get(key);
        if (tail === undefined) tails.set(key, (tail = this.findTail([term], side, place, false)));
        if (weight === 0 || tail === EMPTY) continue;
        const kind = side < 0 ? 1 : side > 0 ? 2 : target < source === outgoing ? 0 : 3;
        this.describe(kind, tail, scale === undefined ? -1 : scale + head.row[k] * length);
        this.links.add(source, target, head, k, weight);
      }
    }
  }

  /** Describes the link that is added next. */
  private describe(kind: number, tail: number, scale: number): void {
    const { length } = this.links;
    this.kindOf[length] = kind;
    this.tailOf[length] = tail;
    this.scaleOf[length] = scale;
  }

  /**
   * The sum of the terms' tails. `place` is the head's share of the index into a table. Rates are
   * included if the tail `isInner`.
   */
  private findTail(terms: readonly Term[], side: Side, place: number, isInner: boolean): number {
    const { level, model, outgoing } = this;
    const { sizes } = model.parts[terms[0].from];
    const slices = terms.map(({ table }) => {
      const reads = table?.reads.filter((h) => h >= level) ?? [];
      if (!table || (reads.length === 0 && !isInner)) return undefined;
      return {
        reads,
        values: table.values.subarray(place, place + productOf(reads.map((h) => sizes[h]))),
      };
    });
    if (!isInner && !slices[0] && terms[0].factors.every((factor, h) => h < level || !factor))
      return side ? EMPTY : -1;
    const keys = terms.map(({ rate, factors }, t) => {
      const slice = slices[t];
      const content = slice ? `${slice.reads}:${this.slices.find([slice.values], (id) => id)}` : '';
      return `${keyOf(factors, sizes, level)}${isInner ? rate : 1}/${content}`;
    });
    return cached(this.known, `${side} ${keys.join(' ')}`, () => {
      checkCount(
        terms.reduce((sum, term) => sum + entriesOf(term, sizes, level), this.tails.length),
      );
      const summands = terms.map(({ rate, factors }, t) => {
        const slice = slices[t];
        const strides = slice ? tableStrides(slice, sizes) : [];
        const all = enumerate(factors, sizes, level, sizes.length);
        const kept = new Entries(all.length);
        for (let k = 0; k < all.length; k++) {
          const [row, column] = [all.row[k], all.column[k]];
          if (side && Math.sign(outgoing ? column - row : row - column) !== side) continue;
          const weight =
            slice?.values[placeIn(strides, sizes, level, sizes.length, row)] ??
            (isInner ? rate : 1);
          if (weight > 0) kept.add(row, column, all, k, weight);
        }
        return kept;
      });
      return this.tails.add(
        productOf(outgoing ? sizes : model.parts[terms[0].to].sizes, level),
        summands,
      );
    });
  }
}
