// The one job that is running, its progress, and the way to cancel it.
import { AbortError, type Progress } from '../src';
import { count } from '../src/base/phrases';
import { byId } from './dom';

export interface Job {
  /** Names the next step, and gives the options that let it be watched and cancelled. */
  step(label: string): { signal: AbortSignal; onProgress(progress: Progress): void };
}

const PHASES = { setup: 'setting up', solve: 'solving', bound: 'proving the bound' };

const [panel, doing] = [byId('activity'), byId('doing')];
const meter = panel.querySelector('progress') as HTMLProgressElement;
let current: AbortController | undefined;

export function cancel(): void {
  current?.abort();
}

function jobFor({ signal }: AbortController): Job {
  return {
    step(label) {
      if (signal.aborted) throw new AbortError(signal.reason);
      doing.textContent = label;
      meter.removeAttribute('value');
      const onProgress = ({ phase, iteration, fraction }: Progress): void => {
        doing.textContent = `${label}: ${PHASES[phase]}${iteration ? `, ${count(iteration)}` : ''}`;
        if (fraction > 0) meter.value = fraction;
      };
      return { signal, onProgress };
    },
  };
}

/** Runs `work` in place of any job before it. `onFailure` also hears of the user's cancelling. */
export async function perform(
  work: (job: Job) => Promise<void>,
  onFailure: (error: Error) => void,
): Promise<void> {
  cancel();
  const controller = (current = new AbortController());
  panel.hidden = false;
  try {
    await work(jobFor(controller));
  } catch (error) {
    if (current === controller) onFailure(error as Error);
  } finally {
    if (current === controller) {
      current = undefined;
      if (panel.contains(document.activeElement)) byId('solve').focus({ preventScroll: true });
      panel.hidden = true;
    }
  }
}

byId('cancel').addEventListener('click', cancel);
addEventListener('keydown', ({ key }) => key === 'Escape' && cancel());
