// A network's chain from first principles, with a slot for each server. It shares no code with src/models/queueing.
import { ctmc, stationary } from '../../src';
import { seededRandom } from '../../src/base/random';

export const ring = (n) =>
  Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) => Number(j === (i + 1) % n)),
  );

/** Stations are { rate } or { phaseType }. */
export function explicit({ population, routing, stations }) {
  const laws = stations.map(
    ({ rate, phaseType }) => phaseType ?? { initial: [1], generator: [[-rate]] },
  );
  const room = stations.map(({ capacity = Infinity }) => Math.min(capacity, population));
  const slots = stations.map(({ servers = 1 }, i) => Math.min(servers, room[i]));
  const busy = (state, i) => state.phases[i].filter((phase) => phase >= 0).length;
  const changed = (state, i, change, slot, phase) => ({
    counts: state.counts.with(i, state.counts[i] + change),
    phases: slot < 0 ? state.phases : state.phases.with(i, state.phases[i].with(slot, phase)),
  });
  const start = (state, i, change, slot) =>
    laws[i].initial
      .map((p, phase) => [changed(state, i, change, slot, phase), p])
      .filter(([, p]) => p > 0);
  const arrive = (state, j) => start(state, j, 1, state.phases[j].indexOf(-1));
  const depart = (state, i, slot) =>
    state.counts[i] > slots[i] ? start(state, i, -1, slot) : [[changed(state, i, -1, slot, -1), 1]];

  let first = { counts: stations.map(() => 0), phases: slots.map((n) => Array(n).fill(-1)) };
  for (let k = 0; k < population; k++)
    [[first]] = arrive(
      first,
      first.counts.findIndex((n, i) => n < room[i]),
    );
  const [states, indices] = [[first], new Map([[JSON.stringify(first), 0]])];
  const [row, col, data, passing] = [[], [], [], []];
  for (const [s, state] of states.entries()) {
    const go = (next, rate) => {
      const key = JSON.stringify(next);
      if (!indices.has(key)) indices.set(key, states.push(next) - 1);
      if (indices.get(key) === s) return;
      row.push(s);
      col.push(indices.get(key));
      data.push(rate);
    };
    passing.push(stations.map(() => 0));
    const serve = (i, slot, rates) => {
      rates.forEach((rate, phase) => rate > 0 && go(changed(state, i, 0, slot, phase), rate));
      const ending = -rates.reduce((a, b) => a + b);
      routing[i].forEach((share, j) => {
        const rate = ending * share;
        if (rate < 1e-13) return;
        const isBlocked = j !== i && state.counts[j] === room[j];
        if (isBlocked) return start(state, i, 0, slot).forEach(([next, p]) => go(next, rate * p));
        passing[s][i] += rate;
        for (const [left, p] of depart(state, i, slot))
          for (const [next, q] of arrive(left, j)) go(next, rate * p * q);
      });
    };
    state.phases.forEach((list, i) =>
      list.forEach((phase, slot) => phase >= 0 && serve(i, slot, laws[i].generator[phase])),
    );
  }
  const shape = [states.length, states.length];
  const { distribution } = stationary(ctmc({ shape, row, col, data }), { method: 'gth' });
  const mean = (f) => distribution.reduce((sum, p, s) => sum + p * f(states[s], s), 0);
  return {
    throughput: stations.map((_, i) => mean((_, s) => passing[s][i])),
    queueLength: stations.map((_, i) => mean(({ counts }) => counts[i])),
    utilization: stations.map(
      ({ servers = 1 }, i) =>
        mean((state) => busy(state, i)) / (servers === Infinity ? 1 : servers),
    ),
    marginals: room.map((most, i) =>
      Array.from({ length: most + 1 }, (_, n) => mean(({ counts }) => Number(counts[i] === n))),
    ),
  };
}

/** A small network. With `reversible`, as many go along each route as come back. */
export function smallNetwork(
  seed,
  { phases = false, blocking = false, reversible = false, delays = false },
) {
  const random = seededRandom(seed);
  const below = (n) => Math.floor(n * random());
  const size = 1 + below(phases || delays ? 3 : 4);
  let weights = ring(size).map((row) =>
    row.map((link) => (link || random() < 0.5 ? 0.1 + random() : 0)),
  );
  if (reversible) weights = weights.map((row, i) => row.map((weight, j) => weight + weights[j][i]));
  const routing = weights.map((row) => row.map((weight) => weight / row.reduce((a, b) => a + b)));
  const stations = routing.map(() => {
    const [a, b, p] = [0.2 + random(), 0.2 + 3 * random(), random()];
    const phaseType = {
      initial: [p, 1 - p],
      generator: [
        [-a, a * random()],
        [b * random() * below(2), -b],
      ],
    };
    const capacity = blocking && random() < 0.7 ? 1 + below(3) : Infinity;
    if (delays && random() < 0.4) return { phaseType, capacity, servers: Infinity };
    return {
      ...(phases && random() < 0.8 ? { phaseType } : { rate: a }),
      capacity,
      servers: 1 + below(phases ? 2 : 3),
    };
  });
  const places = stations.reduce((sum, { capacity }) => sum + capacity, 0);
  return { population: Math.min(1 + below(phases || delays ? 4 : 7), places), routing, stations };
}

/** The largest difference in any measure that both results have. */
export function difference(found, expected) {
  const names = [
    'throughput',
    'queueLength',
    'utilization',
    ...(found.marginals && expected.marginals ? ['marginals'] : []),
  ];
  const flat = (result) =>
    names.flatMap((name) =>
      Array.from(result[name], (each) => (each.length ? Array.from(each) : each)).flat(),
    );
  const [a, b] = [flat(found), flat(expected)];
  return a.length === b.length ? Math.max(...a.map((each, k) => Math.abs(each - b[k]))) : Infinity;
}
