// Decides what a file leaves unsaid: the type of the chain, which way its matrix runs, and its scale.
import { count, listed, rounded, show } from '../base/phrases';
import type { Orientation } from '../chain/build';
import type { ChainType } from '../chain/chain';
import { countSums, type Places } from '../chain/rows';
import { type Csr, emptyCsr, entryCount, transpose } from '../matrix/csr';
import type { Contents } from './contents';
import { fitsOnceRounded, fromPercent, rebalanceRows, rescaleRows } from './rounding';
import { type Format, place, type Source } from './source';

export interface Reading {
  type?: ChainType;
  orientation?: Orientation;
  normalize?: boolean;
}

interface Verdict {
  type: ChainType;
  orientation: Orientation;
  /** What the sums come to, exactly or but for rounding. Undefined if they show nothing. */
  due?: 0 | 1 | 100;
  isExact: boolean;
}

/** These hold the rates of a CTMC without a diagonal, and never counts. */
const CHECKER_FORMATS: Format[] = ['prism', 'storm', 'mrmc', 'drn'];

const oriented = (matrix: Csr, side: Orientation): Csr =>
  side === 'rows' ? matrix : transpose(matrix);

function hasNegativeDiagonal({ rows, starts, columns, values }: Csr): boolean {
  for (let i = 0, k = 0; i < rows; i++) {
    for (const end = starts[i + 1]; k < end; k++)
      if (columns[k] === i && values[k] < 0) return true;
  }
  return false;
}

function decide({ format, matrix, unlisted, ...stated }: Contents, asked: Reading): Verdict {
  const known = asked.type ?? stated.type;
  const fixed = asked.orientation ?? stated.orientation;
  const isGenerator = known !== 'dtmc' && hasNegativeDiagonal(matrix);
  if (known === 'ctmc' && !isGenerator)
    return { type: known, orientation: fixed ?? 'rows', isExact: true };

  const due = isGenerator ? 0 : 1;
  const sides: Orientation[] = fixed ? [fixed] : ['rows', 'columns'];
  const counts: Partial<Record<Orientation, number>> = {};
  const fits = (side: Orientation): number =>
    (counts[side] ??=
      countSums(matrix, side, due) +
      (isGenerator || !sides.includes(side) ? 0 : (unlisted?.[side].length ?? 0)));
  const isChecker = CHECKER_FORMATS.includes(format);
  const isRates = isChecker && !known && !asked.normalize && 2 * fits('rows') < matrix.rows;
  const type = isGenerator || isRates ? 'ctmc' : 'dtmc';
  const exact = sides.find((side) => fits(side) === matrix.rows);
  if (exact) return { type, orientation: exact, due, isExact: true };
  if (asked.normalize || isRates) return { type, orientation: sides[0], isExact: false };

  for (const sum of due === 1 && !isChecker ? ([1, 100] as const) : ([due] as const)) {
    const orientation = sides.find((side) =>
      fitsOnceRounded(oriented(matrix, side), sum, new Set(unlisted?.[side])),
    );
    if (orientation) return { type, orientation, due: sum, isExact: false };
  }
  // The choice now only decides which error the user sees.
  const byColumns = !fixed && fits('columns') >= Math.max(fits('rows') + 1, matrix.rows / 2);
  return { type, orientation: byColumns ? 'columns' : sides[0], isExact: false };
}

/** The matrix with a 1 on the diagonal of each of the `empty` rows. */
function withLoops(matrix: Csr, empty: number[]): Csr {
  const { rows, starts, columns, values } = matrix;
  const out = emptyCsr(rows, rows, entryCount(matrix) + empty.length);
  for (let i = 0, slot = 0, next = 0; i < rows; out.starts[++i] = slot) {
    if (empty[next] === i) [out.columns[slot], out.values[slot++]] = [empty[next++], 1];
    for (let k = starts[i]; k < starts[i + 1]; k++, slot++) {
      out.columns[slot] = columns[k];
      out.values[slot] = values[k];
    }
  }
  return out;
}

/** How messages refer to the file. */
function placesIn(source: Source, contents: Contents, side: Orientation, asked: Reading): Places {
  const { states, base, lines, type, doubt = '' } = contents;
  const [from, to] = side === 'rows' ? ['row', 'column'] : ['column', 'row'];
  const name = (i: number): string => (states ? show(states[i]) : `${i + base}`);
  const rates = type || asked.type ? '' : "If they are rates, add `type: 'ctmc'`. ";
  return {
    source: (i) => `${place(source, side === 'rows' ? lines?.[i] : 0)}: ${from} ${name(i)}`,
    target: (j) => `${to} ${name(j)}`,
    advice: (failed) => (failed === 'dtmc' ? rates : '') + doubt,
  };
}

function noteUnlisted(
  source: Source,
  { format, states, unlisted }: Contents,
  side: Orientation,
): void {
  for (const each of ['columns', 'rows'] as const) {
    if (!unlisted?.[each].length) continue;
    const names = listed(unlisted[each], 8, (state) => show(states?.[state]));
    const lack = format === 'edges' ? 'no edge leaves' : `no ${each.slice(0, -1)} is given for`;
    source.notice(`${lack} ${names}: taken as ${each === side ? 'absorbing' : 'never entered'}.`);
  }
}

/**
 * Weights cannot show which way they run. But a crawl of links leaves dead ends and enters every
 * page, so the opposite of that deserves a word.
 */
function noteIfReversed(source: Source, { rows, starts, columns }: Csr): void {
  const isEntered = new Uint8Array(rows);
  for (let i = 0; i < rows; i++) if (starts[i] === starts[i + 1]) return;
  for (let k = 0; k < starts[rows]; k++) isEntered[columns[k]] = 1;
  const unentered = rows - isEntered.reduce((sum, mark) => sum + mark, 0);
  if (unentered < 2) return;
  source.notice(
    `as read, ${count(unentered)} states are never entered and none is a dead end. If entry (i, j) leads from j to i, add \`orientation: 'columns'\`.`,
  );
}

/** The matrix with from-states as its rows, mended where the file allows. Each assumption gets a notice. */
export function interpret(
  source: Source,
  contents: Contents,
  asked: Reading,
): { type: ChainType; matrix: Csr; places: Places } {
  const { type, orientation, due, isExact } = decide(contents, asked);
  const places = placesIn(source, contents, orientation, asked);
  noteUnlisted(source, contents, orientation);
  const isOpen = !(asked.type ?? contents.type) || (orientation !== 'rows' && !asked.orientation);
  if (isOpen) {
    const sums = `sum to ${isExact || due === 100 ? '' : 'about '}${due}`;
    const evidence =
      due !== undefined ? sums : type === 'ctmc' ? 'do not sum to 1' : 'were rescaled';
    source.notice(
      `the ${orientation} ${evidence}, so this was read as a ${type.toUpperCase()} whose ${orientation} are the from-states.`,
    );
  }
  const isUnsettled = due === undefined && !(asked.orientation ?? contents.orientation);
  if (isUnsettled) noteIfReversed(source, contents.matrix);
  if (contents.doubt && due === undefined) source.notice(`taken as a matrix. ${contents.doubt}`);

  let matrix = oriented(contents.matrix, orientation);
  if (due === 100) {
    source.notice('the values were taken as percentages.');
    fromPercent(matrix);
  }
  const absorbing = contents.unlisted?.[orientation] ?? [];
  if (type === 'dtmc' && absorbing.length > 0) matrix = withLoops(matrix, absorbing);
  const worst =
    isExact || due === undefined ? undefined : (due ? rescaleRows : rebalanceRows)(matrix);
  if (worst) {
    const name = contents.states ? show(contents.states[worst.row]) : worst.row + contents.base;
    const cure = due ? `Such ${orientation} were rescaled` : 'The diagonal was worked out afresh';
    source.notice(
      `${orientation.slice(0, -1)} ${name} sums to ${rounded(worst.sum * (due || 1), 8)}, which was taken as rounding. ${cure}.`,
    );
  }
  return { type, matrix, places };
}
