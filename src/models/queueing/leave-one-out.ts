/**
 * Visits each of `count` parts with the join of `base` and all the others, in about count·log₂(count)
 * joins. `scope` runs work whose joins are then no longer needed.
 */
export function leaveOneOut<T>(
  count: number,
  base: T,
  join: (others: T, part: number) => T,
  visit: (others: T, part: number) => void,
  scope: (work: () => void) => void = (work) => work(),
): void {
  const split = (outside: T, from: number, to: number): void => {
    if (to - from === 1) return visit(outside, from);
    const middle = (from + to) >> 1;
    for (const [first, end, kept] of [
      [middle, to, [from, middle]],
      [from, middle, [middle, to]],
    ] as const) {
      scope(() => {
        let others = outside;
        for (let part = first; part < end; part++) others = join(others, part);
        split(others, kept[0], kept[1]);
      });
    }
  };
  if (count > 0) split(base, 0, count);
}
