// Solves a problem and fills the cards, the cheap ones first.
import { ErgodicError } from '../src';
import { check } from '../src/worker';
import type { Job } from './activity';
import { byId } from './dom';
import type { Problem } from './problem';
import { type Timed, timedSolve } from './timed';
import { offerConvergence } from './views/convergence';
import { showDiagram } from './views/diagram';
import { showDistribution } from './views/distribution';
import { offerRace } from './views/race';
import { showProperties, showSummary } from './views/summary';
import { offerTransient } from './views/transient';

/** Up to so many states, the curves are drawn without being asked for. */
const EAGER = 2000;

/** `onShown` is called once the cards are about this problem. */
export async function showResults(problem: Problem, job: Job, onShown: () => void): Promise<void> {
  const { chain, method, tolerance, initial, properties, constants } = problem;
  const options = { method, tolerance, initial, ...job.step('The stationary distribution') };
  // A chain with no single long run still has a diagram, curves and properties.
  const outcome: Timed | ErgodicError = await timedSolve(chain, options).catch((error) => {
    if (error instanceof ErgodicError && error.code === 'SEVERAL_CLASSES') return error;
    throw error;
  });
  const solved = outcome instanceof ErgodicError ? undefined : outcome;

  for (const card of Array.from(byId('results').children)) (card as HTMLElement).hidden = true;
  showSummary(problem, outcome);
  showDiagram(chain, solved?.distribution);
  if (solved) showDistribution(chain, solved);
  const eager = [offerTransient(problem, solved?.distribution)];
  if (solved) eager.push(offerConvergence(problem));
  if (solved) offerRace(problem);
  onShown();

  if (properties) {
    const asked = { name: 'The properties', constants, initial, ...job.step('The properties') };
    showProperties(await check(chain, properties, asked));
  }
  if (chain.size <= EAGER) for (const draw of eager) await draw(job);
}
