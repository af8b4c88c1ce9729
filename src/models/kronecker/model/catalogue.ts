type Numbers = Int32Array | Float64Array;

function hashOf(arrays: readonly Numbers[]): number {
  let hash = 0;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    const words = new Int32Array(buffer, byteOffset, byteLength / 4);
    for (let i = 0; i < words.length; i++) {
      hash = Math.imul(hash ^ words[i], 0x9e3779b1) + 1;
      hash ^= hash >>> 15;
    }
  }
  return hash;
}

function isSame(a: Numbers, b: Numbers): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Keeps one item for each distinct content. */
export class Catalogue<Item> {
  readonly items: Item[] = [];
  private readonly shelves = new Map<number, [content: readonly Numbers[], item: Item][]>();

  /** The item for these arrays, which must not change afterwards. `make` gets a serial number. */
  find(content: readonly Numbers[], make: (id: number) => Item): Item {
    const hash = hashOf(content);
    const shelf = this.shelves.get(hash) ?? [];
    const known = shelf.find(([other]) => other.every((array, k) => isSame(array, content[k])));
    if (known) return known[1];
    const item = make(this.items.length);
    this.items.push(item);
    shelf.push([content, item]);
    this.shelves.set(hash, shelf);
    return item;
  }
}

/** The value under `key`, which is made on first use. */
export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}
