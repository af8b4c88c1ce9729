// Where the states of a small chain go on the page, in units of the distance between neighbours.

import { seededRandom } from '../../src/base/random';

export type Point = [x: number, y: number];

const [STARTS, ROUNDS] = [8, 100];
/** A drawing that is wider than this, or has states closer than that, becomes a ring. */
const WIDEST = 4.6;
const CLOSEST = 0.72;

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function ring(size: number): Point[] {
  const radius = size > 1 ? 0.5 / Math.sin(Math.PI / size) : 0;
  return Array.from({ length: size }, (_, i) => {
    const angle = Math.PI * (1 + (2 * i) / size);
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
}

/** The steps between states in either direction, by Floyd and Warshall. Strangers are 2 apart. */
function stepsBetween(size: number, edges: { from: number; to: number }[]): number[][] {
  const steps = Array.from({ length: size }, () => new Array<number>(size).fill(Infinity));
  for (const { from, to } of edges) steps[from][to] = steps[to][from] = 1;
  for (let k = 0; k < size; k++)
    for (const row of steps)
      row.forEach((old, j) => (row[j] = Math.min(old, row[k] + steps[k][j])));
  return steps.map((row) => row.map((each) => (each < Infinity ? each : 2)));
}

/** Moves each point to where the others want it, by stress majorisation. */
function relax(points: Point[], steps: number[][]): void {
  points.forEach((point, i) => {
    let [x, y, total] = [0, 0, 0];
    points.forEach((other, j) => {
      if (i === j) return;
      const weight = steps[i][j] ** -2;
      const stretch = steps[i][j] / (distance(point, other) || 1);
      x += weight * (other[0] + stretch * (point[0] - other[0]));
      y += weight * (other[1] + stretch * (point[1] - other[1]));
      total += weight;
    });
    if (total > 0) points[i] = [x / total, y / total];
  });
}

/** The same drawing about the origin, with its long axis level. */
function levelled(points: Point[]): Point[] {
  const mean = (of: (point: Point) => number): number =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [cx, cy] = [mean(([x]) => x), mean(([, y]) => y)];
  const skew = mean(([x, y]) => 2 * (x - cx) * (y - cy));
  const angle =
    Math.atan2(
      skew,
      mean(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(([x, y]) => [(x - cx) * cos + (y - cy) * sin, (y - cy) * cos - (x - cx) * sin]);
}

/** How far the drawing's distances are from the steps. */
function stress(points: Point[], steps: number[][]): number {
  const terms = points.flatMap((a, i) =>
    points.slice(0, i).map((b, j) => (distance(a, b) / steps[i][j] - 1) ** 2),
  );
  return terms.reduce((sum, term) => sum + term, 0);
}

export function layOut(size: number, edges: { from: number; to: number }[]): Point[] {
  const [steps, random] = [stepsBetween(size, edges), seededRandom(1)];
  let best = ring(size);
  // One start can end twisted. A later one has to be clearly better than the ring's own.
  for (let start = 0; start < STARTS; start++) {
    const points = start === 0 ? ring(size) : best.map((): Point => [random(), random()]);
    for (let round = 0; round < ROUNDS; round++) relax(points, steps);
    if (start === 0 || stress(points, steps) < 0.95 * stress(best, steps)) best = points;
  }
  const gaps = best.flatMap((a, i) => best.slice(0, i).map((b) => distance(a, b)));
  const isClear = gaps.every((gap) => gap >= CLOSEST && gap <= WIDEST);
  return isClear ? levelled(best) : ring(size);
}
