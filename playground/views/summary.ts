import { ErgodicError } from '../../src';
import { count, rounded } from '../../src/base/phrases';
import type { CheckResult, PropertyResult } from '../../src/prism';
import { byId, fill, html, note, openCard, prose, table } from '../dom';
import { csvButton } from '../download';
import { bound, duration } from '../format';
import type { Problem } from '../problem';
import type { Timed } from '../timed';

const BACKENDS = { wasm: 'WebAssembly', js: 'JavaScript' };

function figure(name: string, value: string, remark: string, tone: string = ''): HTMLElement {
  const detail = html('dd', {}, html('b', {}, value), html('small', {}, remark));
  return html('div', { class: tone, 'data-figure': name }, html('dt', {}, name), detail);
}

function figuresOf({ errorBound, method, iterations, backend, miss, milliseconds }: Timed): Node[] {
  const effort =
    iterations > 0 ? `${count(iterations)} iteration${iterations > 1 ? 's' : ''}` : 'direct';
  const verdict = miss ? 'tolerance missed' : 'proven, in the 1-norm';
  return [
    figure('Error bound', bound(errorBound), verdict, miss ? 'bad' : 'good'),
    figure('Method', method, effort),
    figure('Time', duration(milliseconds), `on ${BACKENDS[backend]}`),
  ];
}

function warning(text: string): HTMLElement {
  return html('p', { class: 'note warning' }, ...prose(text));
}

export function showSummary({ chain, notices }: Problem, outcome: Timed | ErgodicError): void {
  const kind = `${chain.type.toUpperCase()}, ${count(chain.transitions)} transitions`;
  const isRefused = outcome instanceof ErgodicError;
  const trouble = isRefused ? `${outcome.problem} Give an initial state.` : outcome.miss;
  const card = byId('summary');
  card.hidden = false;
  fill(
    card,
    html(
      'dl',
      {},
      figure('States', count(chain.size), kind),
      ...(isRefused ? [] : figuresOf(outcome)),
    ),
    trouble && warning(trouble),
    ...notices.map((text) => note(...prose(text))),
  );
}

function valueOf({ value }: PropertyResult): string {
  const shown = (each: number | boolean): string =>
    typeof each === 'number' ? rounded(each, 6) : String(each);
  return Array.isArray(value) ? value.map(shown).join(' to ') : shown(value);
}

export function showProperties({ results, notices }: CheckResult): void {
  const save = csvButton('properties', ['property', 'value'], results.length, (k) => {
    const { property, value } = results[k];
    return [property, typeof value === 'number' ? value : String(value)];
  });
  const rows = results.map((result) => [
    html('span', {}, result.name && `${result.name}: `, html('code', {}, result.property)),
    valueOf(result),
  ]);
  fill(
    openCard('properties', 'Properties', save),
    table(['Property', 'Value'], rows),
    ...notices.map((text) => note(text)),
  );
}
