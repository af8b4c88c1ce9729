// Finds the levels of a pairwise hierarchy. Only their probabilities change afterwards.
import type { Run } from '../../../base/run';
import { entryCount } from '../../../matrix/csr';
import { copy, divideEach, identityOrder, norm1 } from '../../../matrix/vector';
import type { Doubles, Ints } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';
import type { RateMatrix } from '../../operators/rate-matrix';
import { aggregatedChain } from '../aggregates';
import { JumpChain } from './jump-chain';

const COARSEST = 300;
/** Pairing twice gives aggregates of about four states. */
const PAIRINGS = 2;
/** A level that keeps more than this share of the states ends the hierarchy. */
const LEAST_COARSENING = 0.75;
/** Smaller flows do not matter to a bound that an iteration can prove, and would underflow. */
const LEAST_FLOW = 1e-30;

/** One level, with a positive guess at its flows. */
export interface Stage {
  readonly chain: JumpChain;
  readonly flows: Doubles;
  /** A vector that anything may overwrite. */
  readonly spare: Doubles;
}

/** How a stage maps to the next: the aggregate of each state, and the entry for each edge. */
export interface Link {
  readonly partOf: Ints;
  readonly images: Ints;
}

/** Scales flows to sum 1, and raises the smallest. */
export function normaliseFlows(space: Workspace, flows: Doubles): void {
  space.kernels.scaleAbove(0, flows.length, 1 / norm1(space, flows), LEAST_FLOW, flows);
}

/** Fills `partOf` with pairs of pairs, none across two blocks, and returns their number. */
function pairUp(generator: RateMatrix, { chain, flows }: Stage, x: Doubles, partOf: Ints): number {
  const { space, size, outgoing, incoming } = generator;
  const [group, next] = [identityOrder(partOf), identityOrder(space.rawInts(size))];
  const joined = space.rawInts(size);
  const arrays = [
    ...([outgoing.starts, outgoing.columns, outgoing.values] as const),
    ...([incoming.starts, incoming.columns, incoming.values] as const),
    ...([x, group, next, space.copyDoubles(flows), space.doubles(size), joined] as const),
    space.perThread(size + 1, (length) => space.rawInts(length)),
    space.doubles(size),
  ] as const;
  for (let pass = 0; pass < PAIRINGS; pass++) {
    joined.fill(0);
    space.team.run(
      'pairGroups',
      chain.blocks.map((block) => [...block, ...arrays] as const),
    );
  }
  const name = next.fill(-1);
  let count = 0;
  for (let i = 0; i < size; i++) {
    if (name[group[i]] < 0) name[group[i]] = count++;
    partOf[i] = name[group[i]];
  }
  return count;
}

/** The stages from the finest, which takes over `flows`, and the links between them. */
export function coarsen(
  finest: RateMatrix,
  flows: Doubles,
  run: Run,
): { stages: Stage[]; links: Link[] } {
  const { space } = finest;
  const stages: Stage[] = [];
  const links: Link[] = [];
  // A level's generator is needed only until the next has been listed.
  const scratch = [space.region(), space.region()];
  const stageOf = (generator: RateMatrix, places: Ints, own: Doubles): Stage => ({
    chain: new JumpChain(generator, places),
    flows: own,
    spare: space.rawDoubles(generator.size),
  });
  let generator = finest;
  let places = scratch[0].refill(() => space.rawInts(entryCount(finest.outgoing)));
  stages.push(stageOf(finest, places, flows));
  while (generator.size > COARSEST) {
    run.report('setup', 0, 1 - generator.size / finest.size);
    const [fine, stage] = [generator, stages[links.length]];
    const { length: edges } = places;
    const x = stage.spare;
    stage.chain.sweep('up', stage.flows, x);
    stage.chain.sweep('down', stage.flows, x);
    normaliseFlows(space, stage.flows);
    divideEach(space, stage.flows, fine.exit, x);
    const link = { partOf: space.rawInts(fine.size), images: space.rawInts(edges) };
    const count = space.scope(() => pairUp(fine, stage, x, link.partOf));
    if (count < 2 || count > LEAST_COARSENING * fine.size) break;
    const next = scratch[links.push(link) % 2].refill(() => {
      const images = space.rawInts(edges);
      const coarse = aggregatedChain(fine, { count, partOf: link.partOf }, x, images);
      return { images, coarse, places: space.rawInts(entryCount(coarse.outgoing)) };
    });
    generator = next.coarse;
    stages.push(stageOf(generator, next.places, space.rawDoubles(count)));
    copy(space, generator.exit, stages[links.length].flows);
    space.kernels.placeImages(
      0,
      edges,
      next.images,
      places,
      next.places,
      next.places.length,
      link.images,
    );
    places = next.places;
  }
  scratch.forEach((region) => region.refill(() => undefined));
  return { stages, links };
}
