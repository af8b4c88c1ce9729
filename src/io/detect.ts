// The format shows in the first lines. The extension settles what they leave open.
import type { Contents } from './contents';
import { readDrn } from './formats/drn';
import { readLongEdgeList, type Shape } from './formats/edges';
import { readJson } from './formats/json';
import { readMatrixMarket } from './formats/matrix-market';
import { readDenseNpy, readNpz } from './formats/numpy/npz';
import { readPetscMatrix } from './formats/petsc';
import { readTable } from './formats/table/read';
import { readTra } from './formats/tra';
import { binaryKind } from './open';
import { emptyFile, fileError, type Source } from './source';

const BESIDE = 'Give the .tra file, and this one with `companions`.';
const REWARDS = /^# (Reward structure\b|(State|Transition) rewards[ \t]*[\r\n])/;

/** What is often handed over in place of a chain's file, and the way out. */
const LOOKALIKES: [sign: RegExp, kind: string, remedy: string][] = [
  [
    /^(# Labels\s+)?(#DECLARATION|\d+=")/,
    'a file of labels',
    'Give the .tra file, and this one as `labels`.',
  ],
  [/^(# States\s+)?\(.*\)\s+0:\(/, 'a file of states', BESIDE],
  [
    /^[^\r\n,]+\.(csv|tsv|txt|mtx|tra|gz|json|np[yz]|drn)$/i,
    'the name of a file',
    'Pass its contents instead.',
  ],
];

const headText = (source: Source): string =>
  new TextDecoder().decode(source.bytes.subarray(0, 1 << 16)).trimStart();

const extensionOf = ({ name }: Source): string =>
  /\.(\w+)(\.gz)?$/i.exec(name)?.[1].toLowerCase() ?? '';

/** True for a model in the PRISM language. */
export function isModel(source: Source): boolean {
  if (binaryKind(source.bytes)) return false;
  const code = headText(source)
    .replace(/\/\/.*/g, '')
    .trimStart();
  const declares =
    /^((dtmc|ctmc|mdp|pta|probabilistic|stochastic)\s+)?(const|formula|global|module)\s+\w+(\s+\w+)?\s*[=;:[]/;
  return (
    /^(pm|sm|nm|prism)$/.test(extensionOf(source)) ||
    declares.test(code) ||
    (/\bendmodule\b/.test(code) && /\bmodule\s/.test(code))
  );
}

function isTra(head: string, [first = '', second = '']: string[]): boolean {
  const keyword = /^(dtmc|ctmc|mdp|ma|states\s+\d+)$/i.test(first) && !/[,;]/.test(second);
  const triple = /^(\d+|-)\s+(\d+\s+\S+(\s+[a-z_]\w*)?|\S+:\d.*)$/i.test(second);
  return (
    /^# Transitions[ \t]*(\(\w+\)[ \t]*)?[\r\n]/.test(head) ||
    keyword ||
    (/^\d+\s+\d+$/.test(first) && triple)
  );
}

/** The matrix in a file of any format, and what else the file says. It need not be square. */
export function readContents(source: Source, shape: Shape = {}): Contents {
  const binary = binaryKind(source.bytes);
  if (binary === 'petsc') return readPetscMatrix(source);
  if (binary) return binary === 'npy' ? readDenseNpy(source) : readNpz(source);
  const [head, extension] = [headText(source), extensionOf(source)];
  const refuse = (kind: string, remedy: string): never => {
    throw fileError(source, undefined, `this looks like ${kind}.`, remedy);
  };
  if (head === '') throw emptyFile(source);
  if (/^%+MatrixMarket/i.test(head)) return readMatrixMarket(source);
  if (/^[ \t]*@type:/m.test(head) || extension === 'drn') return readDrn(source);
  if (/^(\[\s*[[{]|\{\s*["'])/.test(head) || extension === 'json') return readJson(source, shape);
  if (isModel(source)) refuse('a PRISM model', 'Read it with readModel, from ergodic/prism.');
  // Rewards are laid out just as transitions are, and would pass for rates.
  if (/^[st]?rew$/.test(extension) || REWARDS.test(head)) refuse('a file of rewards', BESIDE);
  for (const [sign, kind, remedy] of LOOKALIKES) if (sign.test(head)) refuse(kind, remedy);
  const lines = head
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && line[0] !== '#');
  if (!shape.layout && (extension === 'tra' || extension === 'pexp' || isTra(head, lines)))
    return readTra(source);
  if (!shape.layout && extension === 'mtx') return readMatrixMarket(source);
  return readLongEdgeList(source, lines, shape) ?? readTable(source, shape);
}
