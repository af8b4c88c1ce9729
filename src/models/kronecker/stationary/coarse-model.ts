// The shape of an aggregated generator (Dayar 2018, equation 6.23). Its numbers are in ./level.ts.
import { type Factor, isDiagonal, layOut, type Model, type Term } from '../model/model';
import { levelFor, makePlan, type LinkPlan } from '../product/plan';

export interface CoarseModel extends Model {
  /** What has become of each term of the finest model. One that now makes only self-loops is gone. */
  readonly heirs: readonly (Term | undefined)[];
  /** The length of all aggregation vectors together. */
  readonly scales: number;
  readonly incoming: LinkPlan;
  readonly outgoing: LinkPlan;
}

/** The sum of every row, if they all have the same. */
export function commonRowSum(factor: Factor | null): number | undefined {
  if (!factor) return 1;
  const { rowSums } = factor;
  return rowSums.every((sum) => sum === rowSums[0]) ? rowSums[0] : undefined;
}

/** The model in which each of the `aggregated` components has one state. */
export function coarseModel(finest: Model, aggregated: readonly number[]): CoarseModel {
  const { size, parts } = layOut(
    finest.parts.map(({ sizes }) => sizes.map((n, h) => (aggregated.includes(h) ? 1 : n))),
  );
  let scales = 0;
  const heirs = finest.terms.map(({ event, from, to, rate, factors, table }) => {
    const rest = factors.map((factor, h) => (aggregated.includes(h) ? null : factor));
    if (from === to && rest.every(isDiagonal)) return undefined;
    const sums = aggregated.map((h) => commonRowSum(factors[h]));
    const term = {
      event,
      from,
      to,
      factors: rest,
      rate: sums.reduce((a: number, sum) => a * (sum ?? 1), rate),
    };
    if (!table && !sums.includes(undefined)) return term;
    scales += parts[from].size;
    return { ...term, scale: scales - parts[from].size };
  });
  const model = { size, parts, terms: heirs.filter((term) => term !== undefined) };
  const level = levelFor(model);
  return {
    ...model,
    heirs,
    scales,
    incoming: makePlan(model, level, false),
    outgoing: makePlan(model, level, true),
  };
}
