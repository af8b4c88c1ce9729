// Elimination of a stopped chain whose graph splits: each strongly connected part is factored by
// itself, as a band, so nothing fills in between the parts. An acyclic chain needs no factors at all.
import type { Run } from '../../base/run';
import { members, sortedComponents } from '../../matrix/components';
import { type Csr, entryCount, type Pattern } from '../../matrix/csr';
import type { Preconditioner } from '../../numerics/system';

/** The bands may take so many operations for each transition and state. */
const MOST_WORK = 200;

/** The parts of a stopped chain. None leads to a later one. */
export interface Bands {
  readonly parts: Pattern;
  readonly partOf: Int32Array;
  /** Each state's place in its part, and the furthest that a rate within each part leads. */
  readonly place: Int32Array;
  readonly widths: Int32Array;
}

/** Nothing if some part is too wide. */
export function findBands(rates: Csr): Bands | undefined {
  const { rows, starts, columns } = rates;
  const { count, partOf } = sortedComponents(rates);
  const parts = members({ count, partOf });
  const [place, widths] = [new Int32Array(rows), new Int32Array(count)];
  let work = 0;
  for (let part = 0; part < count; part++) {
    const [first, end] = [parts.starts[part], parts.starts[part + 1]];
    if (end - first === 1) continue;
    for (let p = first; p < end; p++) place[parts.columns[p]] = p - first;
    for (const i of parts.columns.subarray(first, end)) {
      for (let k = starts[i]; k < starts[i + 1]; k++)
        if (partOf[columns[k]] === part)
          widths[part] = Math.max(widths[part], Math.abs(place[columns[k]] - place[i]));
    }
    if ((work += (end - first) * widths[part] ** 2) > MOST_WORK * (entryCount(rates) + rows))
      return undefined;
  }
  return { parts, partOf, place, widths };
}

/** GTH within each part. The root's exit rate counts as 1, and its value as 0. */
export class BlockFactors implements Preconditioner {
  readonly operations: number;
  /** Those on the costliest path through the parts. */
  readonly roundings: number;
  /**
   * The rows of the parts, one after another, each 2w + 1 entries around its diagonal: the shares of
   * earlier pivots that it took, its own pivot, and its rates to later states.
   */
  private readonly entries: Float64Array;
  private readonly offsets: Float64Array;

  constructor(
    private readonly rates: Csr,
    private readonly bands: Bands,
    run: Run,
  ) {
    const { parts, widths } = bands;
    const offsets = (this.offsets = new Float64Array(parts.rows + 1));
    for (let part = 0; part < parts.rows; part++)
      offsets[part + 1] =
        offsets[part] + (parts.starts[part + 1] - parts.starts[part]) * (2 * widths[part] + 1);
    this.entries = new Float64Array(offsets[parts.rows]);
    const [inflows, paths] = [new Int32Array(rates.rows), new Float64Array(parts.rows)];
    for (let k = entryCount(rates) - 1; k >= 0; k--) inflows[rates.columns[k]]++;
    inflows[rates.rows - 1] = 0;
    let longest = 0;
    for (let part = 0; part < parts.rows; part++) {
      if (part % 65_536 === 0) run.report('setup', 0, part / parts.rows);
      longest = Math.max(longest, (paths[part] = this.factor(part, inflows, paths)));
    }
    this.roundings = longest;
    this.operations = 2 * MOST_WORK * (entryCount(rates) + rates.rows);
  }

  /** z ← M⁻ᵀ·r */
  solve(r: Float64Array, z: Float64Array): void {
    const { starts, columns, values } = this.rates;
    const { parts, partOf, widths } = this.bands;
    const { entries } = this;
    z.set(r);
    for (let part = parts.rows - 1; part >= 0; part--) {
      const w = widths[part];
      const first = parts.starts[part];
      const last = parts.starts[part + 1] - 1;
      let at = this.offsets[part] + w;
      for (let p = first; p <= last; p++, at += 2 * w + 1) {
        const time = (z[parts.columns[p]] /= entries[at]);
        for (let d = Math.min(w, last - p); d > 0; d--)
          z[parts.columns[p + d]] += time * entries[at + d];
      }
      for (let p = last; p >= first; p--) {
        const i = parts.columns[p];
        at -= 2 * w + 1;
        for (let d = Math.min(w, p - first); d > 0; d--)
          z[parts.columns[p - d]] += z[i] * entries[at - d];
        for (let k = starts[i]; k < starts[i + 1]; k++)
          if (partOf[columns[k]] !== part) z[columns[k]] += z[i] * values[k];
      }
    }
    z[z.length - 1] = 0;
  }

  /** z ← M⁻¹·r */
  solveTransposed(r: Float64Array, z: Float64Array): void {
    const { rows, starts, columns, values } = this.rates;
    const { parts, partOf, widths } = this.bands;
    const { entries } = this;
    for (let part = 0; part < parts.rows; part++) {
      const w = widths[part];
      const first = parts.starts[part];
      const last = parts.starts[part + 1] - 1;
      let at = this.offsets[part] + w;
      for (let p = first; p <= last; p++, at += 2 * w + 1) {
        const i = parts.columns[p];
        let sum = i === rows - 1 ? 0 : r[i];
        for (let k = starts[i]; k < starts[i + 1]; k++)
          if (partOf[columns[k]] !== part) sum += values[k] * z[columns[k]];
        for (let d = Math.min(w, p - first); d > 0; d--)
          sum += entries[at - d] * z[parts.columns[p - d]];
        z[i] = sum;
      }
      for (let p = last; p >= first; p--) {
        let sum = z[parts.columns[p]];
        at -= 2 * w + 1;
        for (let d = Math.min(w, last - p); d > 0; d--)
          sum += entries[at + d] * z[parts.columns[p + d]];
        z[parts.columns[p]] = sum / entries[at];
      }
    }
  }

  /** Factors one part. Returns its roundings, and the most that `paths` has for a part that it leads to. */
  private factor(part: number, inflows: Int32Array, paths: Float64Array): number {
    const { starts, columns, values } = this.rates;
    const { parts, partOf, place, widths } = this.bands;
    const { entries } = this;
    const w = widths[part];
    const first = parts.starts[part];
    const size = parts.starts[part + 1] - first;
    const centre = this.offsets[part] + w;
    let [own, beyond] = [size * (w + 1) * (2 * w + 8), 0];
    // Until a state is eliminated, its diagonal holds the rate at which it leaves the part.
    for (let p = 0; p < size; p++) {
      const i = parts.columns[first + p];
      own += 2 * (starts[i + 1] - starts[i] + inflows[i]);
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const other = partOf[columns[k]];
        if (other !== part) beyond = Math.max(beyond, paths[other]);
        entries[centre + p * (2 * w + 1) + (other === part ? place[columns[k]] - p : 0)] +=
          values[k];
      }
    }
    for (let p = 0, at = centre; p < size; p++, at += 2 * w + 1) {
      const leak = entries[at];
      const reach = Math.min(w, size - 1 - p);
      for (let d = 1; d <= reach; d++) entries[at] += entries[at + d];
      if (parts.columns[first + p] === this.rates.rows - 1) entries[at] = 1;
      for (let d = 1, row = at + 2 * w; d <= reach; d++, row += 2 * w) {
        const share = (entries[row] /= entries[at]);
        for (let e = 1; e <= reach && share > 0; e++)
          entries[row + e] += share * (e === d ? leak : entries[at + e]);
      }
    }
    return own + beyond;
  }
}
