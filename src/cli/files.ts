// Files and the standard streams.
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  createWriteStream,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
} from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { getSystemErrorMap } from 'node:util';
import { createGzip } from 'node:zlib';
import { InputError } from '../base/errors';
import { BLOCK, type FileData } from '../io/open';
import { inBlocks, type Pieces } from '../io/write-chain';

const STDIN = 0;
/** How long to wait, in milliseconds, for a pipe that has nothing yet. */
const PAUSE = 2;

/** The real paths of the files that this command has read. It must not write over them. */
const inputs = new Set<string>();

/** Turns a failure of the system into an error that names the file. */
function explain(error: unknown, action: string): unknown {
  const { errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const [code, description = 'it failed'] = getSystemErrorMap().get(errno) ?? [];
  const cause = code === 'EISDIR' ? 'it is a folder' : description;
  return new InputError(
    'INVALID_FILE',
    `Cannot ${action}: ${cause}.`,
    'Check the path and its permissions.',
    { cause: error },
  );
}

function readChunk(descriptor: number, buffer: Uint8Array): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE);
    }
  }
}

function* chunksOf(path: string, descriptor: number): Iterable<Uint8Array> {
  const buffer = new Uint8Array(BLOCK);
  try {
    for (let length; (length = readChunk(descriptor, buffer)) > 0;)
      yield buffer.subarray(0, length);
  } catch (error) {
    throw explain(error, `read ${path}`);
  } finally {
    if (descriptor !== STDIN) closeSync(descriptor);
  }
}

/** How messages refer to an input. */
export const nameOf = (path: string): string => (path === '-' ? 'standard input' : path);

/** The chunks of a file, or of standard input for "-". They are read as they are asked for. */
export function readInput(path: string): FileData {
  if (path === '-' && inputs.has(path))
    throw new InputError(
      'INVALID_OPTION',
      'Standard input cannot hold two files.',
      'Give one of them by name.',
    );
  try {
    const descriptor = path === '-' ? STDIN : openSync(path, 'r');
    const found = fstatSync(descriptor);
    inputs.add(path !== '-' && found.isFile() ? realpathSync(path) : path);
    return Object.assign(chunksOf(path, descriptor), { size: found.size || undefined });
  } catch (error) {
    throw explain(error, `read ${path}`);
  }
}

/** What follows the stem of a .tra file in the names that PRISM and Storm give to its companions. */
const COMPANION = /^(\.lab|\.sta|(\d*)\.[st]rew|(\.\w+)?\.(state|trans)\.rew)(\.gz)?$/;

/** The files of labels, states and rewards that lie beside a .tra file. */
export function companionsOf(path: string): string[] {
  const stem = /^(.*)\.tra(\.gz)?$/i.exec(path)?.[1];
  if (!stem) return [];
  const own = basename(`${stem}.`).slice(0, -1);
  let names: Set<string>;
  try {
    names = new Set(readdirSync(dirname(path)));
  } catch {
    return [];
  }
  const belongs = (name: string): boolean => {
    const [match, , number = '', label = '', , zipped] =
      COMPANION.exec(name.slice(own.length)) ?? [];
    // m1.srew holds the first rewards of m.tra, unless there is an m1.tra.
    const rival = `${own}${number}${label}.tra`;
    const isTaken = Boolean(number || label) && (names.has(rival) || names.has(`${rival}.gz`));
    return (
      name.startsWith(own) &&
      Boolean(match) &&
      !isTaken &&
      !(zipped && names.has(name.slice(0, -3)))
    );
  };
  const found = [...names].filter(belongs).map((name) => stem + name.slice(own.length));
  return found.sort((a, b) => (a.replace(/\d+/g, padded) < b.replace(/\d+/g, padded) ? -1 : 1));
}

const padded = (digits: string): string => digits.padStart(20, '0');

/** Writes beside the file, and adds the two names to `drafts`. A device or a pipe is written to. */
async function writeDraft(
  path: string,
  pieces: Pieces,
  drafts: Map<string, string>,
): Promise<void> {
  const send = (to: string, mode?: number): Promise<void> =>
    /\.gz$/i.test(path)
      ? pipeline(inBlocks(pieces), createGzip(), createWriteStream(to, { mode }))
      : pipeline(inBlocks(pieces), createWriteStream(to, { mode }));
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return send(path);
  const target = existing ? await realpath(path) : path;
  if (existing && inputs.has(target))
    throw new InputError('INVALID_FILE', `${path} is an input.`, 'Write to another file.');
  const draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${randomUUID()}`);
  drafts.set(draft, target);
  await send(draft, existing?.mode);
}

/** Writes several outputs. Old files are replaced only once all the new ones are complete. */
export async function writeOutputs(
  outputs: [path: string | undefined, pieces: Pieces][],
): Promise<void> {
  const drafts = new Map<string, string>();
  let current: string | undefined;
  try {
    for (const [path, pieces] of outputs) {
      current = path;
      if (path === undefined || path === '-')
        await pipeline(inBlocks(pieces), process.stdout, { end: false });
      else await writeDraft(path, pieces, drafts);
    }
    for (const [draft, target] of drafts) await rename(draft, target);
  } catch (error) {
    // A reader such as `head` may leave early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE')
      throw explain(error, `write ${current ?? 'the output'}`);
  } finally {
    for (const draft of drafts.keys()) await rm(draft, { force: true });
  }
}

/** Writes to a file, gzipped if its name ends in .gz, or to standard output. */
export function writeOutput(path: string | undefined, pieces: Pieces): Promise<void> {
  return writeOutputs([[path, pieces]]);
}
