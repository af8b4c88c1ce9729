import cliProgress from 'cli-progress';
import type { Progress } from '../base/run';

/** Work that ends sooner than this, in milliseconds, shows no bar. */
const DELAY = 400;
const STEPS = 1000;
const PHASES: Record<Progress['phase'], string> = {
  setup: 'setting up',
  solve: 'solving',
  bound: 'proving the bound',
};

function describe({ method, phase, iteration }: Progress): string {
  if (method === 'readChain') return 'reading';
  if (method === 'explore') return `building, state ${iteration}`;
  return `${method}: ${PHASES[phase]}${iteration > 0 ? `, iteration ${iteration}` : ''}`;
}

/** Runs `work`, with a bar on standard error if that is a terminal and the work is long. */
export function withProgress<T>(work: (onProgress?: (progress: Progress) => void) => T): T {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work();
  const bar = new cliProgress.SingleBar(
    {
      format: '{bar} {percentage}%  {task}',
      // A terminal that does not know its size reports 0 columns.
      barsize: (process.stderr.columns || 80) < 80 ? 10 : 30,
      autopadding: true,
      clearOnComplete: true,
      linewrap: true,
      gracefulExit: false,
    },
    cliProgress.Presets.shades_classic,
  );
  const visibleFrom = performance.now() + DELAY;
  try {
    return work((progress) => {
      if (performance.now() < visibleFrom) return;
      const task = describe(progress);
      const done = STEPS * progress.fraction;
      if (bar.isActive) bar.update(done, { task });
      else bar.start(STEPS, done, { task });
    });
  } finally {
    bar.stop();
  }
}
