// Decides which state each row and each column of a table stands for.
import { show } from '../../../base/phrases';
import { fileError, type Source } from '../../source';
import type { Line } from './cells';
import type { Layout } from './layout';

/** The states of a table, and which of them each row and each column is. */
export interface Naming {
  states?: string[];
  size: number;
  rowState: number[];
  columnState: number[];
}

function checkNames(
  source: Source,
  names: string[],
  kind: string,
  lineOf: (k: number) => number,
): void {
  const seen = new Set<string>();
  names.forEach((name, k) => {
    if (name === '' || seen.has(name)) {
      const problem =
        name === ''
          ? `${kind} ${k + 1} has no label.`
          : `a second ${kind} is labelled ${show(name)}.`;
      throw fileError(
        source,
        lineOf(k),
        problem,
        `Give each ${kind} a label of its own, and keep one line of headings and one matrix to a file.`,
      );
    }
    seen.add(name);
  });
}

/** What is left of a label without the differences that typing it twice brings in. */
export function essence(label: string): string {
  return label.normalize('NFKC').toLowerCase().replace(/\s+/g, '');
}

/** The column labels, each respelled as its row's if they differ only in case or spacing. */
function respelled(columns: string[], rowLabels: string[]): string[] {
  const [across, down] = [new Set(columns), new Set(rowLabels)];
  const spare = new Map(
    rowLabels.filter((label) => !across.has(label)).map((label) => [essence(label), label]),
  );
  return columns.map((label) => {
    if (down.has(label)) return label;
    const match = spare.get(essence(label));
    spare.delete(essence(label));
    return match ?? label;
  });
}

/** Refuses sides that agree place by place but for a few labels, which are likely misspelled. */
function checkSpelling(source: Source, columns: string[], rowLabels: string[], rows: Line[]): void {
  const across = new Set(columns);
  const odd = rowLabels.findIndex((label) => !across.has(label));
  const inStep = rowLabels.every((label, k) => label === columns[k] || !across.has(label));
  if (odd < 0 || !inStep || columns.length !== rowLabels.length) return;
  const [row, column] = [show(rowLabels[odd]), show(columns[odd])];
  const problem = `the row is labelled ${row}, but the column in its place is labelled ${column}.`;
  const remedy = `If they are one state, spell them alike. If not, add a column of zeros for ${row}.`;
  throw fileError(source, rows[odd].number, problem, remedy);
}

function matchLabels(columns: string[], rowLabels: string[]): Naming {
  const states = [...new Set([...rowLabels, ...columns])];
  const index = new Map(states.map((name, i) => [name, i]));
  const find = (name: string): number => index.get(name) as number;
  return {
    states,
    size: states.length,
    rowState: rowLabels.map(find),
    columnState: columns.map(find),
  };
}

export function nameStates(source: Source, { header, rowLabels, rows }: Layout): Naming {
  if (header) checkNames(source, header.cells, 'column', () => header.number);
  if (rowLabels) checkNames(source, rowLabels, 'row', (k) => rows[k].number);
  if (header && rowLabels) {
    const columns = respelled(header.cells, rowLabels);
    const across = new Set(columns);
    if (rowLabels.some((label) => across.has(label))) {
      checkSpelling(source, columns, rowLabels, rows);
      return matchLabels(columns, rowLabels);
    }
  }
  const width = (header ?? rows[0]).cells.length;
  if (width !== rows.length) {
    const edges =
      width <= 3 && rows.length > width ? " If each line is an edge, add `layout: 'edges'`." : '';
    const remedy = `It must be square, or have the same labels on its rows and its columns.${edges}`;
    throw fileError(
      source,
      undefined,
      `the table has ${rows.length} rows and ${width} columns of numbers.`,
      remedy,
    );
  }
  if (header && rowLabels)
    source.notice('no row shares a label with a column, so they were matched by position.');
  const inOrder = rows.map((_, i) => i);
  return {
    states: rowLabels ?? header?.cells,
    size: width,
    rowState: inOrder,
    columnState: inOrder,
  };
}
