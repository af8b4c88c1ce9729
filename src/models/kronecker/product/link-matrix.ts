import {
  EARLIER,
  FRESH_SWEEP,
  LATER,
  LINK_FIELDS,
  OFFSET,
  OTHER,
  OWN,
  RETURN_SWEEP,
  WHOLE_SWEEP,
} from '../../../../assembly/portable/link-table';
import type { Sweep } from '../../../numerics/relaxation';
import type { Doubles, Ints } from '../../../runtime/arrays';
import { pieces } from '../../../runtime/threads/split';
import type { PerThread } from '../../../runtime/threads/team';
import type { Workspace } from '../../../runtime/workspace';
import { blockField, type LinkPlan } from './plan';

/** Fewer states than these are done before another thread has woken. */
const LEAST_SHARED = 8192;
/** A sweep through fewer states takes less time than handing it to a thread. */
const SHORTEST_RUN = 500;

/** Ranges that share out `count` items, which cover `states` states in all. */
export function shares(
  { team }: Workspace,
  from: number,
  to: number,
  states: number,
): [number, number][] {
  const most = team.size > 1 ? Math.min(4 * team.size, Math.ceil(states / LEAST_SHARED)) : 1;
  return pieces(from, to, most, 1);
}

/** Sums in twice the precision: `sum` + `error`, from terms whose magnitudes add up to `size`. */
export type Flows = readonly [sum: Doubles, error: Doubles, size: Doubles];

/** Ranges of blocks that are not linked to each other, so that threads can sweep them at once. */
type Wave = [from: number, to: number][];

/** Waves in which each run of blocks comes after the earlier runs that it is linked to. */
function wavesOf(plan: LinkPlan): Wave[] {
  const { blockCount, links, runs } = plan;
  const runOf = new Int32Array(blockCount);
  for (let run = 1; run < runs.length; run++) runOf.fill(run, runs[run], runs[run + 1]);
  const depths = new Int32Array(runs.length);
  const waves: Wave[] = [];
  for (let run = 0; run + 1 < runs.length; run++) {
    const [first, end] = [runs[run], runs[run + 1]].map((block) =>
      blockField(plan, block, EARLIER),
    );
    for (let link = first; link < end; link++) {
      const other = runOf[links[link * LINK_FIELDS + OTHER]];
      if (other < run) depths[run] = Math.max(depths[run], depths[other] + 1);
    }
    for (let link = first; link < end; link++) {
      const other = runOf[links[link * LINK_FIELDS + OTHER]];
      if (other > run) depths[other] = Math.max(depths[other], depths[run] + 1);
    }
    (waves[depths[run]] ??= []).push([runs[run], runs[run + 1]]);
  }
  return waves;
}

/** The matrix N of a plan, in a workspace. */
export class LinkMatrix {
  private readonly size: number;
  private readonly table: readonly [Ints, Ints, Doubles, Ints, Ints, Doubles, Doubles, number];
  private readonly spare: PerThread<Doubles>;
  private waves: Wave[] | undefined;

  constructor(
    private readonly space: Workspace,
    readonly plan: LinkPlan,
    scales: Doubles = space.rawDoubles(0),
  ) {
    this.size = blockField(plan, plan.blockCount, OFFSET);
    this.table = [
      space.copyInts(plan.blocks),
      space.copyInts(plan.links),
      space.copyDoubles(plan.weights),
      space.copyInts(plan.starts),
      space.copyInts(plan.columns),
      space.copyDoubles(plan.values),
      scales,
      plan.outgoing ? 1 : 0,
    ];
    this.spare = space.perThread(2 * plan.longestBlock, (length) => space.rawDoubles(length));
  }

  /** y ← diagonal∘x + sign·N·x */
  multiply(diagonal: Doubles, sign: number, x: Doubles, y: Doubles): void {
    const { space, plan, size, table, spare } = this;
    space.team.run(
      'multiplyKronecker',
      shares(space, 0, plan.blockCount, size).map((range) => [
        ...range,
        ...table,
        spare,
        diagonal,
        sign,
        x,
        y,
      ]),
    );
  }

  /** One sweep of SOR for (diagonal − N)·x = b. The result does not depend on the threads. */
  sweep(
    { omega, backward, fresh, returning }: Sweep,
    diagonal: Doubles,
    b: Doubles,
    x: Doubles,
  ): void {
    const { space, plan, size, table, spare } = this;
    const isShared = space.team.size > 1 && size >= SHORTEST_RUN * plan.runs.length;
    const waves: Wave[] = isShared ? (this.waves ??= wavesOf(plan)) : [[[0, plan.blockCount]]];
    const kind = returning ? RETURN_SWEEP : fresh ? FRESH_SWEEP : WHOLE_SWEEP;
    const rest = [spare, backward ? -1 : 1, kind, omega, diagonal, b, x] as const;
    for (const wave of backward ? waves.toReversed() : waves)
      space.team.run(
        'sweepKronecker',
        wave.map((range) => [...range, ...table, ...rest]),
      );
  }

  /** y, which has the length of the block, grows by what the earlier or the later blocks of x give it. */
  addNeighbours(block: number, later: boolean, x: Doubles, y: Doubles): void {
    const { space, plan, table, spare } = this;
    const first = blockField(plan, block, later ? LATER : EARLIER);
    const end = later ? blockField(plan, block + 1, EARLIER) : blockField(plan, block, OWN);
    if (first < end)
      space.kernels.addKroneckerLinks(first, end, ...table, spare.first, y.length, 1, x, y);
  }

  /** Adds N·(high + low) in twice the precision. */
  addFlows(high: Doubles, low: Doubles, flows: Flows): void {
    const { space, plan, size } = this;
    const [blocks, links, weights, starts, columns, values] = this.table;
    space.scope(() => {
      const table = [
        blocks,
        links,
        weights,
        space.copyDoubles(plan.weightLows),
        starts,
        columns,
        values,
        space.copyDoubles(plan.valueLows),
      ] as const;
      space.team.run(
        'addLinkFlows',
        shares(space, 0, plan.blockCount, size).map((range) => [
          ...range,
          ...table,
          high,
          low,
          ...flows,
        ]),
      );
    });
  }
}
