/*
 * In a product form, n customers at a station have the weight Π (z·visits / rate(k)), for k ≤ n and
 * any z. With the z at which independent stations would hold the population on average, each
 * station's weights are a distribution, and so are their convolutions. Then nothing overflows, and
 * only what is negligible underflows.
 */

/** An exponential station of a product form. */
export interface Load {
  readonly visits: number;
  /** The rate of service with n ≥ 1 customers. */
  rate(n: number): number;
  /** The rate is constant from so many customers on. */
  readonly steady: number;
  readonly limit: number;
}

/** Probabilities for `from` customers and more. Past the last, each is `ratio` times the one before. */
export interface Weights {
  readonly from: number;
  readonly values: Float64Array;
  readonly ratio: number;
}

/** Probabilities below this are dropped. */
export const NEGLIGIBLE = 1e-100;

/** A ratio this far below 1 makes a series whose sum keeps its digits. */
const FALLING = 1 - 1e-6;

class Profile {
  /** The logarithms of the weights for z = 1, as far as the geometric tail if there is one. */
  private readonly logs: Float64Array;
  /** log z at which the tail would stop falling, or Infinity without a tail. */
  readonly ceiling: number;
  /** log z at which the slowest and the fastest rate are matched by arrivals. */
  readonly slowest: number = Infinity;
  readonly fastest: number = -Infinity;
  /** Where rates that are given one by one turn out to stay the same. */
  private readonly settled: number = Infinity;

  constructor(
    private readonly load: Load,
    population: number,
  ) {
    const { visits, steady, limit } = load;
    const hasTail = limit >= population && steady < population;
    const logs = (this.logs = new Float64Array(
      (hasTail ? steady : Math.min(limit, population)) + 1,
    ));
    for (let n = 1; n < logs.length; n++) {
      const step = Math.log(load.rate(n) / visits);
      logs[n] = logs[n - 1] - step;
      this.slowest = Math.min(this.slowest, step);
      this.fastest = Math.max(this.fastest, step);
    }
    if (limit >= population && !hasTail) {
      const final = load.rate((this.settled = population));
      while (this.settled > 1 && Math.abs(load.rate(this.settled - 1) / final - 1) < 1e-14)
        this.settled--;
      if (this.settled === population) this.settled = Infinity;
    }
    this.ceiling = hasTail ? Math.log(load.rate(steady) / visits) : Infinity;
  }

  mean(logZ: number): number {
    const { logs } = this;
    const [mode, last] = [this.mode(logZ), logs.length - 1];
    const peak = logs[mode] + mode * logZ;
    let [total, sum] = [0, 0];
    for (let n = 0; n <= last; n++) {
      const log = logs[n] + n * logZ - peak;
      if (log < -40) continue;
      const weight = Math.exp(log);
      total += weight;
      sum += n * weight;
    }
    const odds = 1 / Math.expm1(this.ceiling - logZ);
    const tail = Math.exp(logs[last] + last * logZ - peak) * odds;
    return (sum + tail * (last + 1 + odds)) / (total + tail);
  }

  /** Found by products from the mode outward, because the logarithms have lost digits. */
  weights(logZ: number): Weights {
    const { logs, load } = this;
    const mode = this.mode(logZ);
    const floor = logs[mode] + mode * logZ + Math.log(NEGLIGIBLE);
    let [from, last] = [0, logs.length - 1];
    while (logs[from] + from * logZ < floor) from++;
    while (logs[last] + last * logZ < floor) last--;
    const arrivals = Math.exp(logZ) * load.visits;
    // A geometric tail is convolved in one pass, however long it is.
    const settled = this.ceiling < Infinity ? load.steady : this.settled;
    const hasTail =
      mode <= settled &&
      settled <= last &&
      (this.ceiling < Infinity || arrivals < FALLING * load.rate(settled));
    if (hasTail) last = settled;
    const values = new Float64Array(last - from + 1);
    values[mode - from] = 1;
    for (let n = mode + 1; n <= last; n++)
      values[n - from] = values[n - 1 - from] * (arrivals / load.rate(n));
    for (let n = mode; n > from; n--)
      values[n - 1 - from] = values[n - from] / (arrivals / load.rate(n));
    const ratio = hasTail ? arrivals / load.rate(last) : 0;
    const total = values.reduce((a, b) => a + b) + (values[last - from] * ratio) / (1 - ratio);
    return { from, values: values.map((value) => value / total), ratio };
  }

  private mode(logZ: number): number {
    const { logs } = this;
    let [mode, peak] = [0, 0];
    for (let n = 1; n < logs.length; n++)
      if (logs[n] + n * logZ > peak) peak = logs[(mode = n)] + n * logZ;
    return mode;
  }
}

export function weightsOf(loads: readonly Load[], population: number): Weights[] {
  const profiles = loads.map((load) => new Profile(load, population));
  const margin = Math.log(100 * loads.length);
  let [low, high, ceiling] = [Infinity, -Infinity, Infinity];
  for (const profile of profiles) {
    low = Math.min(low, profile.slowest - margin);
    high = Math.max(high, profile.fastest + margin);
    ceiling = Math.min(ceiling, profile.ceiling);
  }
  high = Math.min(high, ceiling);
  let logZ = (low + high) / 2;
  for (let step = 0; step < 60; step++, logZ = (low + high) / 2) {
    const excess = profiles.reduce((sum, profile) => sum + profile.mean(logZ), -population);
    if (Math.abs(excess) < 0.5) break;
    if (excess > 0) high = logZ;
    else low = logZ;
  }
  return profiles.map((profile) => profile.weights(logZ));
}
