// Errors that point into the text of a model or a property.
import { type ErrorCode, InputError } from '../../base/errors';

export interface TextFile {
  readonly name: string;
  readonly text: string;
}

export interface Place {
  readonly file: TextFile;
  readonly offset: number;
}

/** How much of a long line is shown on each side of the place. */
const CONTEXT = 70;

export function locate({ file, offset }: Place): { line: number; column: number } {
  const lines = file.text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

function excerptAt({ file, offset }: Place, line: number, column: number): string {
  const plain = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
  const isLong = column - 1 > CONTEXT;
  const before = file.text.slice(offset - Math.min(column - 1, CONTEXT), offset);
  const [after] = file.text.slice(offset, offset + CONTEXT + 1).split(/[\r\n]/);
  const lead = `  ${line} | ${isLong ? '…' : ''}${plain(before).trimStart()}`;
  const rest = after.length > CONTEXT ? `${after.slice(0, CONTEXT)}…` : after;
  return `${(lead + plain(rest)).trimEnd()}\n${' '.repeat(lead.length)}^`;
}

/** A fault in a model or a property. Its message ends with `excerpt`. */
export class ModelError extends InputError {
  /** Counted from 1. */
  readonly line: number;
  readonly column: number;
  /** The line of source, and under it a mark at the column. */
  readonly excerpt: string;

  constructor(at: Place, problem: string, remedy: string, code: ErrorCode = 'INVALID_FILE') {
    const { line, column } = locate(at);
    super(code, `${at.file.name}, line ${line}, column ${column}: ${problem}`, remedy);
    [this.line, this.column] = [line, column];
    this.excerpt = excerptAt(at, line, column);
    this.message += `\n${this.excerpt}`;
  }
}

export function refuse(at: Place, problem: string, remedy: string, code?: ErrorCode): never {
  throw new ModelError(at, problem, remedy, code);
}

/** A fault that shows only in some state. Whoever knows the state turns it into a `ModelError`. */
export class Fault extends Error {
  constructor(
    readonly problem: string,
    readonly remedy: string,
    public at?: Place,
  ) {
    super(problem);
  }
}

/** The error to throw for `error`, which arose in the state that `describe` gives, if in any. */
export function inState(error: unknown, describe?: () => string): unknown {
  if (!(error instanceof Fault) || !error.at) return error;
  const where = describe ? `, in the state (${describe()})` : '';
  return new ModelError(error.at, `${error.problem}${where}.`, error.remedy);
}
