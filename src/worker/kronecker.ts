import { type KroneckerChain, kroneckerChain } from '../models/kronecker/chain';
import { Components } from '../models/kronecker/model/components';
import { Factors } from '../models/kronecker/model/factors';
import { Layout } from '../models/kronecker/model/layout';
import type { CheckedModel } from '../models/kronecker/model/read';

type ChainClass = new (model: CheckedModel) => KroneckerChain;

/** The chain of a cloned model. Its functional rates are tables by now, so they came along. */
export function unpackKronecker(model: CheckedModel): KroneckerChain {
  Object.setPrototypeOf(model.layout, Layout.prototype);
  Object.setPrototypeOf(model.layout.components, Components.prototype);
  // Each thread numbers its factors, so the sender's numbers could clash with those made here.
  const numbering = new Factors();
  for (const factor of new Set(model.terms.flatMap(({ factors }) => factors)))
    if (factor) Object.assign(factor, { id: numbering.of(factor)?.id });
  const ProductChain = kroneckerChain({ sizes: [1], events: [] }).constructor as ChainClass;
  return new ProductChain(model);
}
