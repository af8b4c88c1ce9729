// The form: where the chain comes from, when it is solved, and what went wrong.
import { AbortError, ErgodicError, type StationaryMethod } from '../src';
import { byteSize } from '../src/base/phrases';
import { ModelError } from '../src/prism';
import { METHODS } from '../src/solver/methods';
import { cancel, perform } from './activity';
import { button, byId, fill, html, prose } from './dom';
import { Editor } from './editor';
import { EXAMPLES } from './examples';
import { type Input, readProblem } from './problem';
import { showResults } from './results';
import { followTheme } from './theme';

/** A larger file is solved without being shown. */
const MOST_SHOWN = 2 ** 20;
const TYPED = 'The input';
/** While solves take less than `quick` milliseconds, a `pause` in typing starts the next. */
const LIVE = { quick: 1000, pause: 500 };

const form = byId<HTMLFormElement>('input');
const examples = byId<HTMLSelectElement>('example');
const picker = byId<HTMLInputElement>('file');
const [results, alert] = [byId('results'), byId('error')];
const editor = new Editor(byId('editor'), () => {
  file = undefined;
  examples.value = '';
  changed();
});

/** The file that was opened, until the text is edited. */
let file: Input | undefined;
let isLive = true;
let timer: ReturnType<typeof setTimeout> | undefined;

const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;

function showError(error: Error): void {
  const text = error instanceof ErgodicError ? `${error.problem} ${error.remedy}` : error.message;
  const prefix = `${file?.name ?? TYPED}, line `;
  const line = text.startsWith(prefix) && editor.text ? parseInt(text.slice(prefix.length)) : 0;
  const model = error instanceof ModelError ? error : undefined;
  const jump =
    line > 0 && button(`Go to line ${line}`, editor.mark(line, model?.column ?? 1, text));
  fill(alert, html('p', {}, ...prose(text)), jump || (model && html('pre', {}, model.excerpt)));
  alert.className = error instanceof AbortError ? 'calm' : '';
  alert.hidden = false;
  // The way out may be an option.
  const more = byId<HTMLDetailsElement>('options');
  const names = Array.from(more.querySelectorAll('[name]'), (each) => each.getAttribute('name'));
  more.open ||= names.some((name) => text.includes(`\`${name}`));
}

function solve(): void {
  clearTimeout(timer);
  const start = performance.now();
  results.classList.add('stale');
  results.inert = alert.hidden = true;
  editor.unmark();
  void perform(
    async (job) => {
      const input = file ?? { name: TYPED, data: editor.text };
      const problem = await readProblem(input, new FormData(form), job);
      await showResults(problem, job, () => {
        isLive = performance.now() - start < LIVE.quick;
        results.classList.remove('stale');
        results.inert = false;
      });
    },
    (error) => {
      if (error instanceof AbortError) isLive = false;
      showError(error);
    },
  );
}

function changed(): void {
  clearTimeout(timer);
  results.classList.add('stale');
  if (isLive) timer = setTimeout(solve, LIVE.pause);
}

function pick(key: string): void {
  const { text, fields = {} } = EXAMPLES[key];
  form.reset();
  examples.value = key;
  for (const [name, value] of Object.entries(fields)) field(name).value = value;

  file = undefined;
  editor.load(text);
  solve();
}

/** The text of a small file in UTF-8. */
function textOf(data: Uint8Array): string | undefined {
  if (data.length > MOST_SHOWN || data.includes(0)) return undefined;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(data);
  } catch {
    return undefined;
  }
}

async function open(chosen: File): Promise<void> {
  cancel();
  const data = new Uint8Array(await chosen.arrayBuffer());
  form.reset();
  examples.value = '';
  file = { name: chosen.name, data };
  const text = textOf(data);
  if (text !== undefined) editor.load(text);
  else editor.load('', `${chosen.name} (${byteSize(data.length)}) is open, but not shown.`);
  solve();
}

function openFirst(files: FileList | null | undefined): void {
  if (files?.length) open(files[0]).catch(showError);
}

const option = (value: string, label: string): HTMLElement => html('option', { value }, label);
const methods = ['auto', ...Object.keys(METHODS)] as StationaryMethod[];
fill(field('method'), ...methods.map((name) => option(name, name)));
fill(
  examples,
  ...Object.entries(EXAMPLES).map(([key, { title }]) => option(key, title)),
  html('option', { value: '', disabled: '' }, 'Your own chain'),
);

examples.addEventListener('change', () => pick(examples.value));
byId('open').addEventListener('click', () => picker.click());
picker.addEventListener('change', () => openFirst(picker.files));
form.addEventListener('input', ({ target }) => (target as HTMLInputElement).name && changed());
form.addEventListener('submit', (event) => {
  event.preventDefault();
  solve();
});
addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
  if (key === 'Enter' && (ctrlKey || metaKey)) solve();
});
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    form.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') openFirst(event.dataTransfer.files);
  });
}

followTheme();
pick('server');
