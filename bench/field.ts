// Fourteen chains of the kinds that users bring. `scale` multiplies the number of states, roughly.
import { type Chain, stationary } from '../src';
import { seededRandom } from '../src/base/random';
import { type Link, amongBins, fromLinks, inBox, range, sum } from './field-models';

const sideFor = (side: number, scale: number, axes: number): number =>
  Math.round(side * scale ** (1 / axes));
const countFor = (count: number, scale: number, base: number): number =>
  Math.round(count + Math.log(scale) / Math.log(base));

/** Buffers in series, between machines with these rates. */
export function productionLine(
  side: number,
  rates: number[] = [1, 1.1, 0.9, 1.2, 0.95, 1.05],
): Chain {
  const last = rates.length - 2;
  return inBox(
    rates.slice(1).map(() => side),
    (_, move) => {
      move(rates[0], [0, 1]);
      for (let k = 0; k < last; k++) move(rates[k + 1], [k, -1], [k + 1, 1]);
      move(rates[last + 1], [last, -1]);
    },
  );
}

/** The rate at which a spin of sign `own` flips, at an inverse temperature, when all sum to `total`. */
const flipRate = (cold: number, own: number, total: number, count: number): number =>
  1 / (1 + Math.exp(2 * cold * own * ((total - own) / count + 0.01)));
const COLD = [5, 7];

/** The law of `spins`, from the small chain of how many are up at each temperature. */
export function spinsLaw(count: number): Float64Array {
  const sizes = [Math.ceil(count / 2), Math.floor(count / 2)];
  const small = inBox(
    sizes.map((size) => size + 1),
    (up, move) => {
      const total = 2 * sum(up) - count;
      for (const k of [0, 1]) {
        move(up[k] * flipRate(COLD[k], 1, total, count), [k, -1]);
        move((sizes[k] - up[k]) * flipRate(COLD[k], -1, total, count), [k, 1]);
      }
    },
  );
  const law = stationary(small, { method: 'gth' }).distribution;
  const cells = range(2 ** count).map((state) =>
    sum(range(count).map((k) => ((state >> k) & 1) * (k % 2 ? 1 : sizes[1] + 1))),
  );
  const members = new Float64Array(law.length);
  for (const cell of cells) members[cell]++;
  return Float64Array.from(cells, (cell) => law[cell] / members[cell]);
}

export const FIELD = {
  production_line: (scale) => productionLine(sideFor(12, scale, 5)),
  closed_network(scale) {
    const random = seededRandom(1);
    const rates = range(6).map(() => 1 + random());
    return amongBins(6, sideFor(31, scale, 5) - 3, (_, move) =>
      rates.forEach(
        (rate, k) => (move(0.7 * rate, k, (k + 1) % 6), move(0.3 * rate, k, (k + 3) % 6)),
      ),
    );
  },
  switch(scale) {
    const side = sideFor(60, scale, 3);
    return inBox([side, side, side], (x, move) => {
      const pressures = x.map((count) => (count / (0.2 * side)) ** 3);
      x.forEach((count, k) => {
        move(0.3 + (0.6 * side) / (1 + sum(pressures) - pressures[k]), [k, 1]);
        move((1 + 0.02 * k) * count, [k, -1]);
      });
    });
  },
  predator_prey(scale) {
    const side = sideFor(56, scale, 3);
    return inBox([side, side, side], (x, move) =>
      x.forEach((count, k) => {
        const prey = (k + 2) % 3;
        move(0.05 + 0.1 * count, [k, 1]);
        move((0.1 * count * sum(x)) / side, [k, -1]);
        move((count * x[prey]) / side, [k, 1], [prey, -1]);
      }),
    );
  },
  enzyme(scale) {
    const enzymes = sideFor(24, scale, 3);
    return inBox([4 * enzymes, enzymes + 1, 4 * enzymes], ([substrate, bound, product], move) => {
      move(20, [0, 1]);
      move(1e3 * substrate * (enzymes - bound), [0, -1], [1, 1]);
      move(2e4 * bound, [0, 1], [1, -1]);
      move(1.5 * bound, [1, -1], [2, 1]);
      move(0.5 * product, [2, -1]);
    });
  },
  shared_repair(scale) {
    const random = seededRandom(1);
    const parts = range(countFor(11, scale, 3)).map(() =>
      [-5 + 2 * random(), -3 + random(), -1 + 2 * random()].map((power) => 10 ** power),
    );
    return inBox(
      parts.map(() => 3),
      (x, move) => {
        parts.forEach((rates, k) => move(rates[x[k]], [k, 1]));
        const first = x.indexOf(2);
        if (first >= 0) move(parts[first][2], [first, -2]);
      },
    );
  },
  wealth(scale) {
    const [points, incomes] = [Math.round(8000 * scale), range(15).map((k) => k / 7 - 1)];
    const shocks = incomes.map((now) => {
      const weights = incomes.map((next) => Math.exp(-(((next - 0.95 * now) / 0.127) ** 2) / 2));
      return weights.map((weight) => (weight < 1e-12 ? 0 : weight / sum(weights)));
    });
    const assetsAt = (point: number): number => 200 * (point / (points - 1)) ** 2;
    return fromLinks(15 * points, (link) => {
      for (let state = 0; state < 15 * points; state++) {
        const wanted =
          0.985 * assetsAt(Math.floor(state / 15)) + 0.6 * (Math.exp(incomes[state % 15]) - 0.9);
        const saved = Math.min(Math.max(wanted, 0), 200);
        const low = Math.min(Math.floor((points - 1) * Math.sqrt(saved / 200)), points - 2);
        const odds = (saved - assetsAt(low)) / (assetsAt(low + 1) - assetsAt(low));
        shocks[state % 15].forEach((p, next) => {
          link(state, 15 * low + next, (1 - odds) * p);
          link(state, 15 * (low + 1) + next, odds * p);
        });
      }
    });
  },
  inventory(scale) {
    const [top, low] = [sideFor(250, scale, 2), Math.max(sideFor(60, scale, 2), 14)];
    const demand = range(9).map((k) => range(k).reduce((p, t) => (p * 9) / (t + 6), 1));
    const list = (link: Link): void => {
      for (let state = 0; state < (top + 1) ** 2; state++) {
        const stocks = [Math.floor(state / (top + 1)), state % (top + 1)];
        const [a, b] = Math.min(...stocks) < low ? [top, top] : stocks;
        demand.forEach((p, u) =>
          demand.forEach((q, v) => link(state, (a - 5 - u) * (top + 1) + b - 4 - v, p * q)),
        );
      }
    };
    return fromLinks((top + 1) ** 2, list, true);
  },
  daily_queue(scale) {
    const [slots, room] = [sideFor(1440, scale, 2), sideFor(150, scale, 2)];
    return inBox([slots, room], ([slot, waiting], move) => {
      const tick: [number, number] = [0, slot + 1 < slots ? 1 : -slot];
      const arrival = waiting + 1 < room ? 0.4 + 0.2 * Math.sin((2 * Math.PI * slot) / slots) : 0;
      const service = waiting > 0 ? 0.39 : 0;
      move(arrival, tick, [1, 1]);
      move(service, tick, [1, -1]);
      move(1 - arrival - service, tick);
    });
  },
  lorenz(scale) {
    const [width, random] = [0.3 / Math.sqrt(scale), seededRandom(1)];
    const paths = range(Math.round(20_000 * scale)).map(() => {
      let [x, y, z] = [0, 0, 25].map((centre) => centre + 17 * (random() - 0.5));
      const boxes: number[] = [];
      for (let step = 0; step < 2600; step++) {
        const [a, b, c] = [
          x + 0.025 * (y - x),
          y + 0.0025 * (x * (28 - z) - y),
          z + 0.0025 * (x * y - (8 / 3) * z),
        ];
        [x, y, z] = [
          x + 0.05 * (b - a),
          y + 0.005 * (a * (28 - c) - b),
          z + 0.005 * (a * b - (8 / 3) * c),
        ];
        if (step >= 1000 && step % 4 === 0)
          boxes.push([x, y, z].reduce((key, at) => 1024 * key + Math.floor((at + 40) / width), 0));
      }
      return boxes;
    });
    const seen = new Set<number>();
    for (const path of paths) for (const box of path) seen.add(box);
    const index = new Map(Array.from(Float64Array.from(seen).sort(), (box, i) => [box, i]));
    const list = (link: Link): void => {
      for (const path of paths)
        path.map((box) => index.get(box) as number).reduce((from, to) => (link(from, to, 1), to));
    };
    return fromLinks(index.size, list, true);
  },
  wright_fisher(scale) {
    const size = sideFor(2500, scale, 2);
    const logFactorials = [0];
    for (let k = 1; k <= size; k++) logFactorials.push(logFactorials[k - 1] + Math.log(k));
    return fromLinks(size + 1, (link) => {
      for (let from = 0; from <= size; from++) {
        const selected = (1.002 * from) / (size + 0.002 * from);
        const p = selected + 1e-4 * (1 - 2 * selected);
        for (let to = 0; to <= size; to++) {
          const ways = logFactorials[size] - logFactorials[to] - logFactorials[size - to];
          link(from, to, Math.exp(ways + to * Math.log(p) + (size - to) * Math.log1p(-p)));
        }
      }
    });
  },
} satisfies Record<string, (scale: number) => Chain>;

/** Those on which no peer is both right and quick. */
export const HARD = {
  weak_blocks(scale) {
    const [size, random] = [1000 * Math.round(200 * scale), seededRandom(1)];
    const pick = (limit: number): number => Math.floor(limit * random());
    return fromLinks(size, (link) => {
      for (let state = 0; state < size; state++) {
        for (let k = 0; k < 6; k++)
          link(
            state,
            state - (state % 1000) + (k ? pick(1000) : (state + 1) % 1000),
            0.1 + 0.9 * random(),
          );
        if (state % 50 === 0) link(pick(size), pick(size), 1e-8 * (0.1 + 0.9 * random()));
      }
    });
  },
  web(scale) {
    const [size, random] = [Math.round(300_000 * scale), seededRandom(1)];
    const sites = Int32Array.from({ length: size }, () => (size / 100) * random() ** 3).sort();
    const [firsts, lengths] = [new Int32Array(size), new Int32Array(size)];
    sites.forEach((site, page) => lengths[site]++ || (firsts[site] = page));
    const list = (link: Link): void => {
      for (let page = 0; page < size; page++) {
        for (
          let left = Math.min(Math.floor(4 * random() ** (-1 / 1.7)) - 2, 2000);
          left > 0;
          left--
        ) {
          const site = sites[random() < 0.02 ? Math.floor(size * random()) : page];
          link(page, firsts[site] + Math.floor(lengths[site] * random() ** 3), 1);
        }
      }
    };
    return fromLinks(size, list, true);
  },
  spins(scale) {
    const count = countFor(17, scale, 2);
    return inBox(
      range(count).map(() => 2),
      (up, move) =>
        up.forEach((bit, axis) =>
          move(flipRate(COLD[(count - 1 - axis) % 2], 2 * bit - 1, 2 * sum(up) - count, count), [
            axis,
            1 - 2 * bit,
          ]),
        ),
    );
  },
} satisfies Record<string, (scale: number) => Chain>;
