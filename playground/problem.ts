// From the form and the text to a chain, and what is asked of it.
import { type Chain, InputError, type State, type StationaryMethod } from '../src';
import { show } from '../src/base/phrases';
import type { ReadOptions } from '../src/io';
import { isModel } from '../src/io/detect';
import { openFile } from '../src/io/open';
import { readChain, readModel } from '../src/worker';
import type { Job } from './activity';

export interface Input {
  name: string;
  data: string | Uint8Array;
}

export interface Problem {
  chain: Chain;
  notices: string[];
  properties: string;
  constants: Record<string, number | boolean>;
  initial: State | undefined;
  method: StationaryMethod;
  tolerance: number;
}

function readConstants(text: string): Problem['constants'] {
  const items = text.split(',').filter((item) => item.trim() !== '');
  const entries = items.map((item) => {
    const [, name, written] = /^\s*(\w+)\s*=\s*(\S+)\s*$/.exec(item) ?? [];
    const value = written === 'true' || (written !== 'false' && Number(written));
    if (!Number.isNaN(value)) return [name, value];
    const problem = `In \`constants\`, ${show(item.trim())} is not a name with a value.`;
    throw new InputError('INVALID_OPTION', problem, 'Write them as N=16, p=0.5.');
  });
  return Object.fromEntries(entries);
}

/** A name if some state has it, and otherwise an index. */
function readState(chain: Chain, text: string): State | undefined {
  if (text === '') return undefined;
  return /^\d+$/.test(text) && !chain.states?.includes(text) ? Number(text) : text;
}

export async function readProblem(
  { name, data }: Input,
  form: FormData,
  job: Job,
): Promise<Problem> {
  const field = (key: string): string => String(form.get(key) ?? '').trim();
  const constants = readConstants(field('constants'));
  const { type, ...shape } = {
    type: field('type') || undefined,
    orientation: field('orientation') || undefined,
    layout: field('layout') || undefined,
    normalize: form.has('normalize'),
  } as ReadOptions;
  const options = { name, type, ...job.step('Reading the chain') };
  const { chain, notices } = isModel(openFile(name, data, { notice: () => undefined }))
    ? await readModel(data, { ...options, constants })
    : await readChain(data, { ...options, ...shape });
  return {
    chain,
    notices,
    constants,
    properties: field('properties'),
    initial: readState(chain, field('initial')),
    method: field('method') as StationaryMethod,
    tolerance: Number(field('tolerance')),
  };
}
