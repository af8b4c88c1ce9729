// A chain in JSON: a matrix in any form that `dtmc` takes, a table of tables, or a list of edges.
import { show } from '../../base/phrases';
import type { ChainType, Initial, State } from '../../chain/chain';
import { readInitial, readLabels, readNames } from '../../chain/states';
import { type MatrixInput, readMatrix } from '../../matrix/input';
import type { Contents } from '../contents';
import { fileError, inFile, notAChain, type Source } from '../source';
import { textOf } from '../text/decode';
import { hasVanished } from '../text/numbers';
import { EdgeList, type Shape } from './edges';
import { endsIn } from './table/long-form';

type Fields = Record<string, unknown>;

const MATRIX_KEYS = /^(matrix|transitions|transition_?matrix|generator|rates|edges|links|P|Q)$/i;
const FORMS = 'Give rows such as [[0.9, 0.1], [0.5, 0.5]], or an object with a "matrix".';

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parse(source: Source): unknown {
  const text = textOf(source);
  const lineAt = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  for (const { 1: number, index } of text.matchAll(/[[,:]\s*(-?[\d.]+[eE]-\d{3,})/g)) {
    if (hasVanished(number, Number(number)))
      throw fileError(
        source,
        lineAt(index),
        `${show(number)} is too small for a double.`,
        'Write a number above 5e-324.',
      );
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const offset = /position (\d+)/.exec(message)?.[1];
    const cause = message.replace(/( in JSON| at position|, (\.\.\.)?")[^]*/, '');
    const remedy = 'JSON has no comments, single quotes, NaN or commas before a closing bracket.';
    throw fileError(
      source,
      offset ? lineAt(Number(offset)) : undefined,
      `this is not valid JSON: ${cause}.`,
      remedy,
    );
  }
}

/** From, to and weight of each edge, or undefined if `value` is a matrix. */
function edgesIn(value: unknown): unknown[][] | undefined {
  if (isFields(value)) {
    if (!Object.values(value).every(isFields)) return undefined;
    // A state with no entries is kept by an edge that is not one.
    return Object.entries(value).flatMap(([from, row]) => [
      [from, from, 0],
      ...Object.entries(row as Fields).map((entry) => [from, ...entry]),
    ]);
  }
  if (!Array.isArray(value)) return undefined;
  const [first] = value;
  if (Array.isArray(first))
    return typeof first[1] === 'string' && Number.isNaN(Number(first[1])) ? value : undefined;
  const keys = isFields(first) ? Object.keys(first) : [];
  const ends = endsIn(keys)?.map((k) => keys[k]);
  if (!ends) return undefined;
  const weights = keys.filter((key) => !ends.includes(key) && typeof first[key] === 'number');
  return value.map((edge) => [...ends, ...weights].map((key) => edge?.[key] ?? null));
}

function fromEdges(
  source: Source,
  edges: unknown[][],
  names: readonly string[],
  shape: Shape,
): Contents {
  const list = new EdgeList(source, shape, names);
  const isState = (state: unknown): boolean => typeof state === 'string' || Number.isInteger(state);
  const stateOf = (state: unknown): number =>
    list.named(typeof state === 'number' ? (names[state] ?? String(state)) : (state as string));
  edges.forEach((edge, k) => {
    const [from, to, weight = 1, extra] = Array.isArray(edge) ? edge : [];
    if (!isState(from) || !isState(to) || !Number.isFinite(weight) || extra !== undefined) {
      const problem = `the edge from ${show(from)} to ${show(to)} has ${extra === undefined ? `the weight ${show(weight)}` : 'several numbers'}.`;
      throw fileError(source, undefined, problem, 'Give each edge two states and one number.');
    }
    if (weight === 0) [from, to].forEach(stateOf);
    else list.add(stateOf(from), stateOf(to), weight as number, k + 1);
  });
  return { ...list.finish(), format: 'json', lines: undefined };
}

function typeIn(source: Source, type: unknown): ChainType | undefined {
  const word = typeof type === 'string' ? type.toLowerCase() : type;
  if (word === undefined || word === 'dtmc' || word === 'ctmc') return word;
  throw notAChain(source, 0, typeof type === 'string' ? type : show(type));
}

export function readJson(source: Source, shape: Shape): Contents {
  const top = parse(source);
  // A table of tables may have a state with any name, but its rows hold numbers alone.
  const isRow = (value: unknown): boolean =>
    isFields(value) && Object.values(value).every(Number.isFinite);
  const fields = isFields(top) && !Object.values(top).every(isRow) ? top : {};
  const [key, rival] = Object.keys(fields).filter((name) => MATRIX_KEYS.test(name));
  if (rival)
    throw fileError(
      source,
      undefined,
      `both ${show(key)} and ${show(rival)} could be the matrix.`,
      'Keep one.',
    );
  const value = key ? fields[key] : top;
  const type = typeIn(source, fields.type);
  const given = fields.states as string[] | undefined;
  const edges =
    edgesIn(value) ??
    (shape.layout === 'edges' || /^(edges|links)$/i.test(key) ? value : undefined);
  if (!Array.isArray(value) && !edges && !(isFields(value) && 'data' in value))
    throw fileError(source, undefined, 'the JSON holds no matrix.', FORMS);

  const names = given && inFile(source, () => readNames(given, given.length));
  const contents: Contents = Array.isArray(edges)
    ? fromEdges(source, edges, names ?? (isFields(value) ? Object.keys(value) : []), shape)
    : { format: 'json', matrix: inFile(source, () => readMatrix(value as MatrixInput)), base: 0 };
  return inFile(source, () => {
    const size = contents.matrix.rows;
    const space = {
      size,
      states: names ? readNames(contents.states ?? names, size) : contents.states,
    };
    const labels = readLabels(space, Object(fields.labels) as Record<string, State[]>);
    return {
      ...contents,
      type,
      states: space.states,
      labels: new Map(Array.from(labels, ([name, members]) => [name, [...members]])),
      initial:
        fields.initial === undefined ? undefined : readInitial(space, fields.initial as Initial),
    };
  });
}
