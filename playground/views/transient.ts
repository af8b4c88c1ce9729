import { InputError } from '../../src';
import type { SparseChain } from '../../src/chain/chain';
import { findState } from '../../src/chain/states';
import { transient } from '../../src/worker';
import type { Job } from '../activity';
import { fill, html, note, openCard } from '../dom';
import { csvButton } from '../download';
import { bound, largest, nameOf } from '../format';
import type { Problem } from '../problem';
import { chart, COLOURS } from './chart';
import { onDemand } from './on-demand';
import { meansOf, valuationsOf, varying } from './variables';

const FEW_STATES = 16;
const POINTS = { least: 8, most: 100 };
/** The most probabilities to fetch, over all times. */
const MOST_NUMBERS = 4e6;
/** A chain with more states is not searched for the time in which it settles. */
const MOST_SEARCHED = 2000;
/** It has settled within this 1-norm distance from its long run. */
const SETTLED = 0.01;

/** About the mean stay in the state that is left soonest. */
function shortestStay({ type, diagonal }: SparseChain): number {
  const fastest = type === 'ctmc' ? diagonal.reduce((most, q) => Math.max(most, -q), 0) : 1;
  return 1 / (fastest || 1);
}

/** A round time by which the chain has settled, or else that of a few dozen jumps. */
async function horizonOf(
  chain: SparseChain,
  initial: number | undefined,
  longRun: Float64Array | undefined,
  job: Job,
): Promise<number> {
  const unit = shortestStay(chain);
  const round = (time: number): number => Number(time.toPrecision(1));
  if (longRun && chain.size <= MOST_SEARCHED) {
    const times = Array.from({ length: 13 }, (_, k) => round(4 * 2 ** k * unit));
    const { distributions } = await transient(chain, {
      times,
      initial,
      ...job.step('Finding a horizon'),
    });
    const settled = distributions.findIndex(
      (each) => each.reduce((gap, p, i) => gap + Math.abs(p - longRun[i]), 0) < SETTLED,
    );
    if (settled >= 0) return times[settled];
  }
  return round(40 * unit);
}

function timesUpTo({ type, size }: SparseChain, horizon: number): number[] {
  if (!(horizon > 0 && horizon < Infinity))
    throw new InputError(
      'INVALID_OPTION',
      'The horizon is not a positive number.',
      'Give one, or clear it.',
    );
  const points = Math.max(POINTS.least, Math.min(POINTS.most, Math.floor(MOST_NUMBERS / size)));
  // The points crowd near 0, where the curves move fastest.
  const times = Array.from({ length: points + 1 }, (_, k) => horizon * (k / points) ** 2);
  return type === 'dtmc' ? [...new Set(times.map(Math.ceil))] : times;
}

interface Curves {
  subject: string;
  names: string[];
  values: Float64Array[];
}

/** The states that hold the most probability over the times. */
function stateCurves(chain: SparseChain, distributions: Float64Array[]): Curves {
  const totals = new Float64Array(chain.size);
  for (const each of distributions) for (let i = 0; i < each.length; i++) totals[i] += each[i];
  const states = largest(totals, COLOURS.length).sort((a, b) => a - b);
  return {
    subject: `The probability of ${states.length < chain.size ? 'the likeliest states' : 'each state'}`,
    names: states.map((state) => nameOf(chain, state)),
    values: states.map((state) => Float64Array.from(distributions, (each) => each[state])),
  };
}

/** No single state says much of a larger model, so its variables are followed instead. */
function curvesOf(chain: SparseChain, distributions: Float64Array[]): Curves {
  const valuations = valuationsOf(chain);
  if (!valuations || chain.size <= FEW_STATES) return stateCurves(chain, distributions);
  const shown = varying(valuations).slice(0, COLOURS.length);
  const means = meansOf(valuations, distributions);
  return {
    subject: 'The means of the variables',
    names: shown.map((k) => valuations.variables[k].name),
    values: shown.map((k) => means[k]),
  };
}

export function offerTransient(
  problem: Problem,
  longRun: Float64Array | undefined,
): (job: Job) => Promise<void> {
  const chain = problem.chain as SparseChain;
  const unit = chain.type === 'dtmc' ? 'steps' : 'time';
  const until = html('input', { inputmode: 'decimal', placeholder: 'auto' });
  const saving = html('span');

  async function draw(job: Job): Promise<void> {
    const given = problem.initial ?? (chain.initial ? undefined : 0);
    const initial = given === undefined ? given : findState(chain, given, '`initial`');
    until.value ||= String(await horizonOf(chain, initial, longRun, job));
    const times = timesUpTo(chain, Number(until.value));
    const options = {
      times,
      initial,
      tolerance: problem.tolerance,
      ...job.step('The transient curves'),
    };
    const { distributions, errorBound, errorEstimate } = await transient(chain, options);
    const { subject, names, values } = curvesOf(chain, distributions);
    const rowAt = (k: number): number[] => [times[k], ...values.map((curve) => curve[k])];
    fill(saving, csvButton('transient', [unit, ...names], times.length, rowAt));
    const start = initial === undefined ? 'the initial state' : nameOf(chain, initial);
    const error =
      errorBound < Infinity ? `at most ${bound(errorBound)}` : `about ${bound(errorEstimate)}`;
    const curves = chart({
      description: `${subject} over time`,
      data: [times, ...values],
      height: 240,
      series: names.map((label) => ({ label })),
      x: { label: unit },
      legend: true,
    });
    fill(body, curves, note(`${subject}, from ${start}. Each distribution’s error is ${error}.`));
  }

  const { trigger, run } = onDemand('Plot', () => body, draw);
  until.addEventListener('keydown', ({ key }) => key === 'Enter' && trigger.click());
  const body = openCard(
    'transient',
    'Over time',
    html('label', {}, 'until', until),
    trigger,
    saving,
  );
  fill(body, note('The way from the initial state to the long run.'));
  return run;
}
