const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?$/;

function parseDecimal(text: string): number {
  if (!DECIMAL.test(text)) return NaN;
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/d/i, 'e')) : value;
}

/** A finite decimal number, in Fortran's notation too, or a fraction. Anything else gives NaN. */
export function parseNumber(text: string): number {
  const slash = text.indexOf('/');
  const value =
    slash < 0
      ? parseDecimal(text)
      : parseDecimal(text.slice(0, slash)) / parseDecimal(text.slice(slash + 1));
  return Number.isFinite(value) ? value : NaN;
}

/** True if a number that is not zero was too small for a double. Dropping it would cut a link. */
export function hasVanished(text: string, value: number): boolean {
  return value === 0 && /^[^eEdD/]*[1-9]/.test(text);
}
