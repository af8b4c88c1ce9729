import type { Chain } from '../../src';
import { rounded } from '../../src/base/phrases';
import { fill, note, openCard, svg } from '../dom';
import { nameOf, probability } from '../format';
import { layOut, type Point } from './layout';

const MOST_STATES = 16;
const MOST_LABELLED = 24;
/** In the units of the drawing: between neighbours, of a state, and beyond the outer ones. */
const [SPACING, RADIUS, MARGIN] = [148, 33, 8];
const LONGEST_NAME = 9;
const HALF_LETTER = 3.6;

interface Edge {
  from: number;
  to: number;
  weight: number;
}

/** The path of an arrow, a point on it, and the direction from there in which its label lies. */
interface Arrow {
  path: string;
  apex: Point;
  side: number;
}

function edgesOf(chain: Chain): Edge[] {
  const { indptr, indices, data } = chain.toMatrix();
  const edges: Edge[] = [];
  for (let from = 0; from < chain.size; from++)
    for (let k = indptr[from]; k < indptr[from + 1]; k++)
      if (data[k] > 0) edges.push({ from, to: indices[k], weight: data[k] });
  return edges;
}

const toward = ([x, y]: Point, angle: number, length: number): Point => [
  x + length * Math.cos(angle),
  y + length * Math.sin(angle),
];

const bearing = (a: Point, b: Point): number => Math.atan2(b[1] - a[1], b[0] - a[0]);

/** An arrow with an opposite bends, so that the two stay apart. */
function link(a: Point, b: Point, hasOpposite: boolean): Arrow {
  const side = bearing(a, b) - Math.PI / 2;
  const middle: Point = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  const control = toward(middle, side, hasOpposite ? 22 : 0);
  const start = toward(a, bearing(a, control), RADIUS + 2);
  const end = toward(b, bearing(b, control), RADIUS + 4);
  return {
    path: `M${start} Q${control} ${end}`,
    apex: toward(middle, side, hasOpposite ? 16 : 0),
    side,
  };
}

/** A loop points away from the other states. */
function loop(at: Point, points: Point[]): Arrow {
  const room = (angle: number): number => {
    const [x, y] = toward(at, angle, SPACING / 2);
    return Math.min(
      ...points.map((each) => (each === at ? Infinity : Math.hypot(each[0] - x, each[1] - y))),
    );
  };
  const angles = Array.from({ length: 16 }, (_, k) => ((k - 4) * Math.PI) / 8);
  const out = angles.reduce((best, angle) => (room(angle) > room(best) ? angle : best));
  const [start, end] = [toward(at, out - 0.35, RADIUS + 2), toward(at, out + 0.35, RADIUS + 4)];
  const controls = [toward(at, out - 0.45, RADIUS + 38), toward(at, out + 0.45, RADIUS + 38)];
  return {
    path: `M${start} C${controls.join(' ')} ${end}`,
    apex: toward(at, out, RADIUS + 24),
    side: out,
  };
}

/** A model's `x=1 up=true` becomes `1, true` where it would not fit. */
function shortName(name: string): string {
  const fits = (text: string): boolean => [...text].length <= LONGEST_NAME;
  const values =
    fits(name) || !/^\w+=/.test(name) ? name : name.replace(/\w+=/g, '').replace(/ /g, ', ');
  return fits(values) ? values : `${[...values].slice(0, LONGEST_NAME - 1).join('')}…`;
}

function node(name: string, [x, y]: Point, share: number, hint: string): SVGElement {
  const disc = { cx: x, cy: y, r: RADIUS, 'fill-opacity': 0.04 + 0.42 * share };
  const text = svg('text', { x, y }, shortName(name));
  return svg('g', { class: 'state' }, svg('title', {}, name, hint), svg('circle', disc), text);
}

/** Something drawn, with its half-width and half-height. */
interface Extent {
  centre: Point;
  reach: Point;
}

/** The place of a label that stays clear of its arrow. */
function beside({ apex, side }: Arrow, text: string): Extent {
  const reach: Point = [HALF_LETTER * text.length, 2 * HALF_LETTER];
  const away = 4 + Math.abs(Math.cos(side)) * reach[0] + Math.abs(Math.sin(side)) * reach[1];
  return { centre: toward(apex, side, away), reach };
}

/** Labels that would meet beside their arrows, as in a triangle, go on them. */
function placeLabels(arrows: Arrow[], texts: string[]): Extent[] {
  const wanted = arrows.map((arrow, k) => beside(arrow, texts[k]));
  const meet = (a: Extent, b: Extent): boolean =>
    [0, 1].every(
      (axis) => Math.abs(a.centre[axis] - b.centre[axis]) < a.reach[axis] + b.reach[axis] + 6,
    );
  return wanted.map((label, k) =>
    wanted.some((other) => other !== label && meet(label, other))
      ? { ...label, centre: arrows[k].apex }
      : label,
  );
}

function viewBox(extents: Extent[]): number[] {
  const [[left, width], [top, height]] = [0, 1].map((axis) => {
    const least = Math.min(...extents.map(({ centre, reach }) => centre[axis] - reach[axis]));
    const most = Math.max(...extents.map(({ centre, reach }) => centre[axis] + reach[axis]));
    return [least - MARGIN, most - least + 2 * MARGIN];
  });
  return [left, top, width, height];
}

export function showDiagram(chain: Chain, distribution: Float64Array | undefined): void {
  if (chain.size > MOST_STATES) return;
  const edges = edgesOf(chain);
  // A phone has its room down the page.
  const isUpright = matchMedia('(width < 600px)').matches;
  const points = layOut(chain.size, edges).map(([x, y]): Point =>
    isUpright ? [y * SPACING, x * SPACING] : [x * SPACING, y * SPACING],
  );
  const arrows = edges.map(({ from, to }) =>
    from === to
      ? loop(points[from], points)
      : link(
          points[from],
          points[to],
          edges.some((each) => each.from === to && each.to === from),
        ),
  );
  const texts = edges.map(({ weight }) => rounded(weight, 3));
  const labels = placeLabels(arrows, texts);
  const drawn = arrows.map(({ path }, k) => {
    const [x, y] = labels[k].centre;
    const { from, to, weight } = edges[k];
    return svg(
      'g',
      { class: 'edge' },
      svg('title', {}, `${nameOf(chain, from)} → ${nameOf(chain, to)}: ${weight}`),
      svg('path', { d: path, 'marker-end': 'url(#tip)' }),
      edges.length <= MOST_LABELLED && svg('text', { x, y }, texts[k]),
    );
  });
  const top = distribution ? Math.max(...distribution) : 1;
  const nodes = points.map((point, i) => {
    const p = distribution?.[i];
    return node(
      nameOf(chain, i),
      point,
      (p ?? 0) / top,
      p === undefined ? '' : `: ${probability(p)}`,
    );
  });
  const tip = {
    id: 'tip',
    viewBox: '0 0 8 8',
    refX: 6,
    refY: 4,
    markerWidth: 6,
    markerHeight: 6,
    orient: 'auto',
  };
  const box = viewBox([
    ...labels,
    ...points.map((centre): Extent => ({ centre, reach: [RADIUS, RADIUS] })),
  ]);
  const attributes = {
    viewBox: box.join(' '),
    style: `max-width: ${box[2]}px`,
    role: 'img',
    'aria-label': `${chain.size} states, joined by ${edges.length} arrows`,
  };
  const marker = svg('marker', tip, svg('path', { d: 'M0 0L8 4L0 8z' }));
  const meaning = chain.type === 'dtmc' ? 'probabilities' : 'rates';
  fill(
    openCard('diagram', 'State diagram'),
    svg('svg', attributes, marker, ...drawn, ...nodes),
    note(`Arrows carry ${meaning}.`, distribution && ' A state’s shade is its long-run share.'),
  );
}
