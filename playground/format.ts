import type { Chain } from '../src';
import { rounded, roundedUp } from '../src/base/phrases';

export function nameOf(chain: Chain, state: number): string {
  return chain.states?.[state] ?? String(state);
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${rounded(milliseconds, milliseconds < 10 ? 2 : 3)} ms`
    : `${rounded(milliseconds / 1000, 3)} s`;
}

export function probability(value: number): string {
  if (value === 0) return '0';
  return value >= 1e-3 ? value.toFixed(6) : value.toExponential(2);
}

export function bound(value: number): string {
  return value < Infinity ? roundedUp(value) : 'none';
}

/** The indices of the `most` largest values, largest first. */
export function largest(values: Float64Array, most: number): number[] {
  const top: number[] = [];
  for (let i = 0; i < values.length; i++) {
    let place = top.length;
    while (place > 0 && values[top[place - 1]] < values[i]) place--;
    if (place < most) top.splice(place, 0, i);
    if (top.length > most) top.pop();
  }
  return top;
}
