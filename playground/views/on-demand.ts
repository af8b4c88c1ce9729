import { AbortError } from '../../src';
import { type Job, perform } from '../activity';
import { button, fill, note, prose } from '../dom';

export interface OnDemand {
  /** Starts the work as a job of its own. */
  trigger: HTMLButtonElement;
  /** Does the work as a step of another job. */
  run(job: Job): Promise<void>;
}

/** Work for a card. If it fails, the card's body says why. */
export function onDemand(
  label: string,
  body: () => HTMLElement,
  work: (job: Job) => Promise<void>,
): OnDemand {
  const run = (job: Job): Promise<void> =>
    work(job).catch((error) => {
      if (error instanceof AbortError) throw error;
      fill(body(), note(...prose(error.message)));
    });
  // What was drawn before a cancellation stays.
  return { run, trigger: button(label, () => void perform(run, () => undefined)) };
}
