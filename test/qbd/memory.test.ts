import { expect, it, vi } from 'vitest';
import { modulatedQueue } from '../../bench/qbd-models';
import { qbdExpectations, solveQbd } from '../../src/models/qbd';
import { Workspace } from '../../src/runtime/workspace';

/** The most working memory of a solve, in matrices of 40 phases. */
function peakOf(solve) {
  const spy = vi.spyOn(Workspace.prototype, 'require');
  solve({ backend: 'js' });
  const peak = Math.max(...spy.mock.contexts.map((space) => space.peak));
  spy.mockRestore();
  return peak / (8 * 40 * 40);
}

it('needs memory for only a few levels to find expectations', () => {
  const process = modulatedQueue(40, 60, 'sparse');
  expect(peakOf((options) => solveQbd(process, options))).toBeGreaterThan(59);
  expect(peakOf((options) => qbdExpectations(process, { level: (n) => n }, options))).toBeLessThan(
    10,
  );
});
