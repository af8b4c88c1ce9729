import type { Packing } from '../../chain/packing';
import { generate, numeral, type Values } from '../language/terms';

/** Puts the variables of the state with this index into `values`. */
export type Unpacker = (keys: Int32Array, index: number, values: Values) => void;

/** Engines do not optimise a longer function. */
const MOST_GENERATED = 200;

/** `packing.unpack`, with its shifts and masks written into generated code where the host allows it. */
export function unpackerOf(packing: Packing): Unpacker {
  const { bounds, width, word, shift, mask } = packing;
  const looped: Unpacker = (keys, index, values) => packing.unpack(keys, index, values);
  if (bounds.length > MOST_GENERATED) return looped;
  const words = Array.from({ length: width }, (_, w) => `k${w}=keys[i*${width}+${w}]`);
  const fields = bounds.map(
    ({ low }, k) => `v[${k}]=((k${word[k]}>>>${shift[k]}&${numeral(mask[k])})+${numeral(low)})|0;`,
  );
  return generate<Unpacker>(`(keys,i,v)=>{const ${words.join()};${fields.join('')}}`) ?? looped;
}
