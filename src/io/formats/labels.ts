// The .lab files that name sets of states.
import { show } from '../../base/phrases';
import { emptyFile, headOf, type Source } from '../source';
import { textOf } from '../text/decode';
import { Scanner } from '../text/scanner';

type Labels = Map<string, number[]>;

/** PRISM: `0="init" 1="deadlock"`, then lines of `state: 0 1`. */
export function readNumbered(scanner: Scanner, size: number): Labels {
  const header = scanner.restOfLine();
  if (!/^(\d+="[^"]*"\s*)+$/.test(header)) {
    throw scanner.error(
      `${show(header)} declares no labels.`,
      'Start with a line such as 0="init", or with #DECLARATION.',
    );
  }
  const labels: Labels = new Map();
  const numbered = new Map<number, number[]>();
  for (const [, number, name] of header.matchAll(/(\d+)="([^"]*)"/g)) {
    const states = labels.get(name) ?? [];
    labels.set(name, states);
    numbered.set(Number(number), states);
  }
  while (scanner.nextRecord()) {
    const state = scanner.index('the state', 0, size);
    scanner.take(':');
    while (scanner.hasField()) {
      const number = scanner.integer('the label');
      const states = numbered.get(number);
      if (!states)
        throw scanner.error(`the label ${number} is not declared.`, 'Add it to the first line.');
      states.push(state);
    }
  }
  return labels;
}

/** Storm and MRMC: names between `#DECLARATION` and `#END`, then lines of `state name name`. */
function readDeclared(scanner: Scanner, size: number, base: number): Labels {
  const labels: Labels = new Map();
  for (;;) {
    if (!scanner.nextRecord())
      throw scanner.error('"#END" is missing.', 'The file seems to be cut short.');
    const line = scanner.restOfLine();
    if (line.toUpperCase() === '#END') break;
    for (const name of line.split(/\s+/)) labels.set(name, []);
  }
  while (scanner.nextRecord()) {
    const state = scanner.index('the state', base, size);
    for (const name of scanner.restOfLine().match(/\S+/g) ?? []) {
      const states = labels.get(name);
      if (!states)
        throw scanner.error(`the label ${show(name)} is not declared.`, 'Add it before "#END".');
      states.push(state);
    }
  }
  return labels;
}

/** The states of each label, for a chain of `size` states that its file counts from `base`. */
export function readLabelFile(file: Source, size: number, base: number): Labels {
  // Names are compared and shown, so they need one encoding and one form of each accent.
  const source = { ...headOf(file), bytes: new TextEncoder().encode(textOf(file).normalize()) };
  const declared = new Scanner(source, '\0');
  declared.nextRecord();
  if (declared.word().toUpperCase() === '#DECLARATION') return readDeclared(declared, size, base);
  const scanner = new Scanner(source, '#');
  if (!scanner.nextRecord()) throw emptyFile(source);
  return readNumbered(scanner, size);
}
