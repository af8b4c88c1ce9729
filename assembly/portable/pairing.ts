/*
 * Pairwise aggregation (Notay, 2010) on the flows of a chain. A group is named by one of its states.
 * `group` gives each state's, and `next` links a group's states in a ring.
 *
 * Two groups that exchange the flow s, and whose states pass on the flows a and b in all, make a
 * pair of quality s·(1/a + 1/b). The better the pair, the faster smoothing evens it out.
 */
import type { Doubles, f64, i32, Ints } from './types';

/** A pair may be this much worse than the group's best, or than the pairs that it is made of. */
const WEAKEST: f64 = 0.25;
const WEAKEST_NESTED: f64 = 0.15;
/** A later neighbour must be this much better, so that a regular graph gets regular pairs. */
const CLEARLY: f64 = 1.1;

/** Adds `flow` to what is exchanged with `other`, and returns the new length of `touched`. */
function exchange(other: i32, flow: f64, count: i32, touched: Ints, exchanged: Doubles): i32 {
  const before = exchanged[other];
  touched[count] = other;
  exchanged[other] = before + flow;
  return before === 0 && flow > 0 ? count + 1 : count;
}

/**
 * Joins each group in `from` … `to` to its best free neighbour, or else to a pair beside it. `x` weighs the rates,
 * `mass` and `quality` describe each group, and `joined` and `exchanged` arrive as zeros.
 */
export function pairGroups(
  from: i32,
  to: i32,
  outStarts: Ints,
  outColumns: Ints,
  outRates: Doubles,
  inStarts: Ints,
  inColumns: Ints,
  inRates: Doubles,
  x: Doubles,
  group: Ints,
  next: Ints,
  mass: Doubles,
  quality: Doubles,
  joined: Ints,
  touched: Ints,
  exchanged: Doubles,
): void {
  for (let own = from; own < to; own++) {
    if (group[own] !== own || joined[own]) continue;
    let count = 0;
    let i = own;
    do {
      for (let k = outStarts[i], end = outStarts[i + 1]; k < end; k++) {
        const j = outColumns[k];
        if (j >= from && j < to)
          count = exchange(group[j], x[i] * outRates[k], count, touched, exchanged);
      }
      for (let k = inStarts[i], end = inStarts[i + 1]; k < end; k++) {
        const j = inColumns[k];
        if (j >= from && j < to)
          count = exchange(group[j], x[j] * inRates[k], count, touched, exchanged);
      }
      i = next[i];
    } while (i !== own);

    let free = -1;
    let taken = -1;
    let freeQuality: f64 = 0;
    let takenQuality: f64 = 0;
    for (let t = 0; t < count; t++) {
      const other = touched[t];
      const pair = exchanged[other] / mass[own] + exchanged[other] / mass[other];
      exchanged[other] = 0;
      if (other === own || pair < WEAKEST_NESTED * Math.max(quality[own], quality[other])) continue;
      if (joined[other]) {
        if (pair > takenQuality) {
          taken = other;
          takenQuality = pair;
        }
      } else if (pair > CLEARLY * freeQuality) {
        free = other;
        freeQuality = pair;
      }
    }
    const partner = freeQuality >= WEAKEST * takenQuality ? free : taken;
    if (partner < 0) continue;
    do {
      group[i] = partner;
      i = next[i];
    } while (i !== own);
    const after = next[partner];
    next[partner] = next[own];
    next[own] = after;
    mass[partner] += mass[own];
    quality[partner] = partner === free ? freeQuality : takenQuality;
    joined[partner] = 1;
  }
}

/**
 * The flows between aggregates, in compressed rows. Row I of `memberStarts` and `members` lists its
 * states. `slots` arrives as zeros. `images` gets the entry that each rate went into, or ~I for a
 * rate within I.
 */
export function aggregateFlows(
  count: i32,
  memberStarts: Ints,
  members: Ints,
  aggregate: Ints,
  starts: Ints,
  columns: Ints,
  rates: Doubles,
  x: Doubles,
  slots: Ints,
  outStarts: Ints,
  outColumns: Ints,
  outFlows: Doubles,
  images: Ints,
): void {
  let used = 0;
  for (let own = 0; own < count; own++) {
    const first = used;
    for (let m = memberStarts[own], last = memberStarts[own + 1]; m < last; m++) {
      const i = members[m];
      const weight = x[i];
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const other = aggregate[columns[k]];
        if (other === own) {
          images[k] = ~own;
          continue;
        }
        // A slot is stored plus one, so that one left by an earlier row is at most `first`.
        if (slots[other] > first) {
          outFlows[slots[other] - 1] += weight * rates[k];
        } else {
          outColumns[used] = other;
          outFlows[used] = weight * rates[k];
          slots[other] = ++used;
        }
        images[k] = slots[other] - 1;
      }
    }
    outStarts[own + 1] = used;
  }
}
