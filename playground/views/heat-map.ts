// The distribution over a plane: two variables of a model, or else the states in rows.
import type { Chain } from '../../src';
import { count } from '../../src/base/phrases';
import type { Valuations } from '../../src/chain/details';
import { fill, html } from '../dom';
import { probability } from '../format';
import { valuationsOf, varying } from './variables';

/** An axis with more values than this has several in a cell. */
const MOST_CELLS = 512;
/** The colours span at most so many powers of ten. */
const DECADES = 8;
const RAMP = [
  [13, 22, 43],
  [45, 52, 115],
  [44, 110, 156],
  [38, 166, 160],
  [140, 216, 170],
  [250, 246, 196],
];

interface Axis {
  name: string;
  low: number;
  high: number;
}

/** Two axes, and where each state lies on them. */
interface Plane {
  axes: [x: Axis, y: Axis];
  locate(state: number, point: Int32Array): void;
}

export function hasPlane(chain: Chain): boolean {
  return varying(valuationsOf(chain)).length >= 2;
}

function planeOf({ variables, packing, keys }: Valuations, x: number, y: number): Plane {
  const axis = (k: number): Axis => ({ ...packing.bounds[k], name: variables[k].name });
  const values = new Int32Array(variables.length);
  return {
    axes: [axis(x), axis(y)],
    locate(state, point) {
      packing.unpack(keys, state, values);
      point[0] = values[x];
      point[1] = values[y];
    },
  };
}

function folded(size: number): Plane {
  const width = Math.ceil(Math.sqrt(size));
  return {
    axes: [
      { name: `state mod ${width}`, low: 0, high: width - 1 },
      { name: `state ÷ ${width}`, low: 0, high: Math.ceil(size / width) - 1 },
    ],
    locate(state, point) {
      point[0] = state % width;
      point[1] = state / width;
    },
  };
}

/** The probability in each cell, with the top row first. */
function gather(
  { axes, locate }: Plane,
  distribution: Float64Array,
): [Float64Array, width: number] {
  const [x, y] = axes;
  const [dx, dy] = axes.map(({ low, high }) => Math.ceil((high - low + 1) / MOST_CELLS));
  const [width, height] = [
    Math.ceil((x.high - x.low + 1) / dx),
    Math.ceil((y.high - y.low + 1) / dy),
  ];
  const [cells, point] = [new Float64Array(width * height), new Int32Array(2)];
  for (let state = 0; state < distribution.length; state++) {
    locate(state, point);
    const row = height - 1 - Math.floor((point[1] - y.low) / dy);
    cells[row * width + Math.floor((point[0] - x.low) / dx)] += distribution[state];
  }
  return [cells, width];
}

function paint(cells: Float64Array, width: number, least: number, most: number): HTMLCanvasElement {
  const image = new ImageData(width, cells.length / width);
  const { data } = image;
  const scale = (RAMP.length - 1) / Math.log(most / least);
  for (let k = 0; k < cells.length; k++) {
    const place = cells[k] > least ? scale * Math.log(cells[k] / least) : 0;
    const stop = Math.min(Math.floor(place), RAMP.length - 2);
    for (let c = 0; c < 3; c++)
      data[4 * k + c] = RAMP[stop][c] + (place - stop) * (RAMP[stop + 1][c] - RAMP[stop][c]);
    data[4 * k + 3] = 255;
  }
  const canvas = html('canvas', { width, height: image.height, role: 'img' });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

function draw(
  frame: HTMLElement,
  plane: Plane,
  distribution: Float64Array,
  names: (Node | string)[],
): void {
  const [cells, width] = gather(plane, distribution);
  let [least, most] = [1, 0];
  for (const p of cells)
    [least, most] = p > 0 ? [Math.min(least, p), Math.max(most, p)] : [least, most];
  least = Math.min(Math.max(least, most / 10 ** DECADES), most / 2);
  const canvas = paint(cells, width, least, most);
  const [x, y] = plane.axes;
  canvas.setAttribute('aria-label', `A heat map of the probability by ${x.name} and ${y.name}`);
  const text = (content: Node | string): HTMLElement => html('span', {}, content);
  const scale = (side: string, { low, high }: Axis, name: Node | string): HTMLElement =>
    html('div', { class: side }, text(count(low)), text(name), text(count(high)));
  const ramp = `background: linear-gradient(to right, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;
  const key = [
    text(`≤ ${probability(least)}`),
    html('i', { style: ramp }),
    text(probability(most)),
  ];
  fill(
    frame,
    scale('y', y, names[1]),
    canvas,
    scale('x', x, names[0]),
    html('div', { class: 'key' }, ...key),
  );
}

export function heatMap(chain: Chain, distribution: Float64Array): HTMLElement {
  const frame = html('div', { class: 'heat' });
  const valuations = valuationsOf(chain);
  const choices = varying(valuations);
  if (!valuations || choices.length < 2) {
    const plane = folded(chain.size);
    draw(
      frame,
      plane,
      distribution,
      plane.axes.map(({ name }) => name),
    );
    return frame;
  }
  const menus = ['Across', 'Up'].map((direction, side) => {
    const options = choices.map((k) => html('option', { value: k }, valuations.variables[k].name));
    const menu = html('select', { 'aria-label': `${direction}: a variable` }, ...options);
    menu.selectedIndex = side;
    menu.addEventListener('change', () => {
      update();
      menu.focus();
    });
    return menu;
  });
  const update = (): void =>
    draw(
      frame,
      planeOf(valuations, Number(menus[0].value), Number(menus[1].value)),
      distribution,
      menus,
    );
  update();
  return frame;
}
