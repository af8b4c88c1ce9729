// The splitting into coarse and fine points of Ruge and Stüben (1987), as in Algorithms 2.3 and
// 2.4 of Miller (2012). Row i of `strong` lists the points that i depends on.
import { type Csr, longestRow, transpose } from '../../matrix/csr';
import { DegreeLists } from '../../matrix/ordering/degree-lists';

const UNDECIDED = 0;
const FINE = 1;
const COARSE = 2;

/** Makes the point that most others depend on coarse, and those others fine, again and again. */
function firstPass(strong: Csr): Uint8Array {
  const { rows, starts, columns } = strong;
  const dependents = transpose(strong);
  const kind = new Uint8Array(rows);
  // The lists give the least first, so they hold how far a measure is below the largest possible.
  const top = 2 * longestRow(dependents);
  const lists = new DegreeLists(rows, top);
  for (let i = rows - 1; i >= 0; i--)
    lists.add(i, top - (dependents.starts[i + 1] - dependents.starts[i]));
  const raiseSources = (i: number, change: number): void => {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const j = columns[k];
      if (kind[j] !== UNDECIDED) continue;
      lists.remove(j);
      lists.append(j, lists.degree[j] - change);
    }
  };
  for (let i: number; (i = lists.takeLeast()) >= 0;) {
    kind[i] = COARSE;
    for (let k = dependents.starts[i], end = dependents.starts[i + 1]; k < end; k++) {
      const j = dependents.columns[k];
      if (kind[j] !== UNDECIDED) continue;
      kind[j] = FINE;
      lists.remove(j);
      raiseSources(j, 1);
    }
    raiseSources(i, -1);
  }
  return kind;
}

/** Adds coarse points until any fine point that a fine point depends on shares one with it. */
function secondPass({ rows, starts, columns }: Csr, kind: Uint8Array): void {
  /** The last fine point that interpolated from each point. */
  const serves = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (kind[i] !== FINE) continue;
    const end = starts[i + 1];
    for (let k = starts[i]; k < end; k++) if (kind[columns[k]] === COARSE) serves[columns[k]] = i;
    let tentative = -1;
    for (let k = starts[i]; k < end && kind[i] === FINE; k++) {
      const j = columns[k];
      if (kind[j] !== FINE) continue;
      let t = starts[j];
      while (t < starts[j + 1] && serves[columns[t]] !== i) t++;
      if (t < starts[j + 1]) continue;
      if (tentative >= 0) kind[i] = COARSE;
      else serves[(tentative = j)] = i;
    }
    if (kind[i] === FINE && tentative >= 0) kind[tentative] = COARSE;
  }
}

/** A choice of coarse points. */
export interface Splitting {
  count: number;
  /** The number of each point on the coarse level, or −1 for a fine point. */
  coarseIndex: Int32Array;
}

export function rugeStuben(strong: Csr): Splitting {
  const kind = firstPass(strong);
  secondPass(strong, kind);
  const coarseIndex = new Int32Array(kind.length);
  let count = 0;
  for (let i = 0; i < kind.length; i++) coarseIndex[i] = kind[i] === COARSE ? count++ : -1;
  return { count, coarseIndex };
}
