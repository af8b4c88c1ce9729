// The ends of the range: the rarest states, the largest chain, and the memory afterwards.
import { setTimeout } from 'node:timers/promises';
import { type Chain, ErgodicError, stationary } from '../src';
import { byteSize } from '../src/base/phrases';
import { expander, reliability, tandem, tandem3 } from '../src/models/gallery';
import { digits } from './measure';

/** The law of a binomial with these odds, from exact integers, each rounded once or twice. */
function binomial(trials: number, good: bigint, bad: bigint): number[] {
  const total = (good + bad) ** BigInt(trials);
  let ways = 1n;
  return Array.from({ length: trials + 1 }, (_, k) => {
    const weight = ways * good ** BigInt(k) * bad ** BigInt(trials - k);
    ways = (ways * BigInt(trials - k)) / BigInt(k + 1);
    return Number((weight << 1020n) / total) / 2 ** 1020;
  });
}

function rarestStates(): void {
  const { distribution } = stationary(reliability({ size: 512 }), { method: 'gth' });
  const [first, second] = [binomial(511, 5n, 2n), binomial(511, 2n, 1n)];
  let worst = 0;
  distribution.forEach((p, state) => {
    const exact = first[state >> 9] * second[state & 511];
    if (exact > 1e-280) worst = Math.max(worst, Math.abs(p / exact - 1));
  });
  console.log(
    `Reliability, 512²: components above 1e-280 have a relative error of ${digits(worst, 2)} at most.`,
  );
}

function refusal(chain: Chain): void {
  const start = performance.now();
  try {
    stationary(chain, { method: 'gth' });
  } catch (error) {
    if (!(error instanceof ErgodicError)) throw error;
    console.log(
      `Refused after ${digits((performance.now() - start) / 1000, 2)} s: ${error.message}`,
    );
  }
}

async function resident(): Promise<string> {
  for (let round = 0; round < 3; round++) {
    globalThis.gc?.();
    await setTimeout(200);
  }
  return byteSize(process.memoryUsage().rss);
}

async function largest(): Promise<void> {
  const chain = tandem({ size: 2000 });
  const before = await resident();
  const start = performance.now();
  const { method, errorBound, backend } = stationary(chain);
  const seconds = digits((performance.now() - start) / 1000, 2);
  const peak = byteSize(1024 * process.resourceUsage().maxRSS);
  console.log(
    `Tandem, 2000²: ${method} on ${backend} takes ${seconds} s, to a bound of ${digits(errorBound, 2)}.`,
  );
  console.log(
    `The process holds ${before} before, ${peak} at most, and ${await resident()} after.`,
  );
}

export async function extremes(): Promise<void> {
  await largest();
  rarestStates();
  refusal(tandem3({ size: 100 }));
  refusal(expander({ size: 262_144 }));
}
