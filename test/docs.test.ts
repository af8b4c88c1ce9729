// Runs the examples of the manual against the built package, each in a folder of its own that
// holds examples/. A `js` block is an ES module, and an `sh` block is `npx ergodic …` lines. A
// `text` block straight after either is its standard output, where `…` matches anything. Blocks in
// any other language, such as `shell` or `ts`, are not run.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { cp, mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';

const FENCE = /^```(\w*).*\n([^]*?)^```$/gm;

const pages = readdirSync('docs', { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name));

function examplesOf(text) {
  const blocks = Array.from(text.matchAll(FENCE));
  return blocks.flatMap(({ 0: whole, 1: language, 2: code, index }, k) => {
    if (language !== 'js' && language !== 'sh') return [];
    const next = blocks[k + 1];
    const follows = next?.[1] === 'text' && !text.slice(index + whole.length, next.index).trim();
    const line = text.slice(0, index).split('\n').length;
    return { language, code, line, output: follows ? next[2] : undefined };
  });
}

/** A user's folder, with the package installed. */
async function userFolder(onTestFinished) {
  const folder = await mkdtemp(join(tmpdir(), 'ergodic-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await cp('examples', join(folder, 'examples'), { recursive: true });
  await mkdir(join(folder, 'node_modules'));
  await symlink(resolve('.'), join(folder, 'node_modules/ergodic'), 'junction');
  for (const name of ['mathjs', 'ml-matrix', 'graphology'])
    await symlink(resolve('node_modules', name), join(folder, 'node_modules', name), 'junction');
  return folder;
}

async function run({ language, code }, cwd) {
  const options = { cwd, maxBuffer: 2 ** 26, timeout: 100_000 };
  if (language === 'js') {
    await writeFile(join(cwd, 'example.mjs'), code);
    return promisify(execFile)(process.execPath, ['example.mjs'], options);
  }
  for (const line of code.replaceAll('\\\n', '').trim().split(/\n+/))
    expect(line, 'Other commands go in a `shell` block').toMatch(/npx ergodic\b|^#/);
  // The real npx would take longer to start than most examples take to run.
  const script = `node=$1 cli=$2; npx() { shift; "$node" "$cli" "$@"; }\n${code}`;
  const args = ['-eo', 'pipefail', '-c', script, 'bash', process.execPath, resolve('dist/cli.js')];
  return promisify(execFile)('bash', args, options);
}

const tidy = (text) => text.replace(/ +$/gm, '').trimEnd();

function matches(output, expected) {
  const [first, ...pieces] = expected.split('…');
  const last = pieces.pop();
  if (last === undefined) return output === first;
  let end = first.length;
  for (const piece of pieces) {
    const start = output.indexOf(piece, end);
    if (start < 0) return false;
    end = start + piece.length;
  }
  return output.startsWith(first) && output.slice(end).endsWith(last);
}

const proseOf = (page) => readFileSync(page, 'utf8').replace(FENCE, '');

/** The anchors that GitHub gives to the headings of a page. */
function anchorsOf(page) {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinks(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '');
  const links = Array.from(prose.matchAll(/\]\((?!\w+:)([^)\s]+)/g), ([, link]) => link);
  return links.filter((link) => {
    const [path, anchor] = decodeURI(link).split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target)) return true;
    return anchor && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
  });
}

it.each([
  ['a 12 b', 'a … b', true],
  ['a\nb\nc', 'a\n…', true],
  ['a b', 'a', false],
  ['x a 1', 'a …', false],
  ['ab', 'ab…b', false],
  ['a c b', 'a…b…c…', false],
])('compares the output %j with %j', (output, expected, verdict) => {
  expect(matches(output, expected)).toBe(verdict);
});

it('lists every page in the README', () => {
  expect(pages.filter((page) => !proseOf('README.md').includes(`](${page})`))).toEqual([]);
});

describe.concurrent.each(['README.md', ...pages])('%s', (page) => {
  it('has no broken link', () => expect(brokenLinks(page)).toEqual([]));

  for (const example of examplesOf(readFileSync(page, 'utf8'))) {
    it(`line ${example.line}`, async ({ onTestFinished }) => {
      const stdout = tidy((await run(example, await userFolder(onTestFinished))).stdout);
      const expected = tidy(example.output ?? '…');
      if (!matches(stdout, expected)) expect(stdout).toBe(expected);
    });
  }
});
