import type { Chain, StationaryResult } from '../../src';
import { count } from '../../src/base/phrases';
import { bar, button, fill, html, note, openCard, table } from '../dom';
import { csvButton } from '../download';
import { largest, nameOf, probability } from '../format';
import { BARS, chart } from './chart';
import { hasPlane, heatMap } from './heat-map';

/** Up to so many states each get a row. More get a picture, and the likeliest get rows. */
const MOST_ROWS = 16;
const LIKELIEST = 8;
const MOST_BARS = 128;

function rows(chain: Chain, distribution: Float64Array, states: number[], title: string): Node {
  const top = Math.max(...states.map((state) => distribution[state]));
  const row = (state: number): (Node | string)[] => {
    const p = distribution[state];
    return [html('span', {}, nameOf(chain, state)), bar(p / top), probability(p)];
  };
  const element = table([title, '', 'Probability'], states.map(row));
  element.className = 'bars';
  return element;
}

function bars(distribution: Float64Array): HTMLElement {
  const each = Math.ceil(distribution.length / MOST_BARS);
  const sums = new Float64Array(Math.ceil(distribution.length / each));
  for (let i = 0; i < distribution.length; i++) sums[Math.floor(i / each)] += distribution[i];
  return chart({
    description: 'The probability of the states, in their order',
    data: [sums.map((_, k) => k * each), sums],
    series: [BARS],
    x: { label: each > 1 ? `states, ${count(each)} to a bar` : 'state', grid: { show: false } },
    scales: {
      x: { range: [-each, distribution.length] },
      y: { range: (_, __, top) => [0, 1.05 * top] },
    },
    legend: false,
    height: 300,
  });
}

export function showDistribution(
  chain: Chain,
  { distribution, errorBound }: StationaryResult,
): void {
  const save = csvButton('stationary', ['state', 'probability'], chain.size, (state) => [
    nameOf(chain, state),
    distribution[state],
  ]);
  const isFew = chain.size <= MOST_ROWS;
  const states = isFew ? Array.from(distribution.keys()) : largest(distribution, LIKELIEST);
  const isFaint = states.some(
    (state) => distribution[state] > 0 && distribution[state] < 1e3 * errorBound,
  );
  const list = [
    rows(chain, distribution, states, isFew ? 'State' : 'Likeliest'),
    isFaint && note('The error bound does not vouch for digits smaller than itself.'),
  ];
  if (isFew) return fill(openCard('distribution', 'Stationary distribution', save), ...list);

  const picture = html('div');
  const views = [() => bars(distribution), () => heatMap(chain, distribution)];
  const choose = (chosen: number): void => {
    switches.forEach((each, k) => each.setAttribute('aria-pressed', String(k === chosen)));
    fill(picture, views[chosen]());
  };
  const switches = ['Bars', 'Heat map'].map((label, k) => button(label, () => choose(k)));
  const group = html('div', { class: 'switch', role: 'group', 'aria-label': 'View' }, ...switches);
  const body = openCard('distribution', 'Stationary distribution', group, save);
  fill(body, html('div', { class: 'halves' }, picture, html('div', {}, ...list)));
  choose(Number(hasPlane(chain)));
}
