// How values appear in messages.

const LONGEST_QUOTE = 60;

/** A user's value, short and with control characters escaped. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(
      value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value,
    );
  }
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A count with thousands separators. */
export function count(value: number): string {
  if (value < 1000) return String(value);
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function rounded(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits)));
}

/** A small quantity such as an error bound, to two digits and never rounded down. */
export function roundedUp(value: number): string {
  const text = value.toExponential(1);
  if (value === 0) return '0';
  if (!(Number(text) < value)) return text;
  return (Number(text) + 10 ** (Number(text.split('e')[1]) - 1)).toExponential(1);
}

export function byteSize(bytes: number): string {
  return bytes < 2 ** 30
    ? `${rounded(bytes / 2 ** 20, 3)} MiB`
    : `${rounded(bytes / 2 ** 30, 3)} GiB`;
}

/** The first `most` items, and how many more there are. */
export function listed<T>(items: readonly T[], most: number, name: (item: T) => string): string {
  const head = items.slice(0, most).map(name).join(', ');
  return items.length > most ? `${head} and ${count(items.length - most)} more` : head;
}
