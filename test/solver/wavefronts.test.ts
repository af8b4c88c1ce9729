// Solves that are long enough for the sweeps to go by wavefronts.
import { describe, expect, it, vi } from 'vitest';
import { ctmc, hittingTimes, stationary } from '../../src';
import { Wavefronts } from '../../src/solver/sweeps/wavefronts';
import { BACKENDS, gap } from '../support/chains';
import { relativeError } from '../support/exact';
import { bumpy, gridEdges, stirred } from '../support/meshes';

describe.each(BACKENDS)('wavefronts on %s', (backend) => {
  it('find the law of a stirred grid', () => {
    const entered = vi.spyOn(Wavefronts.prototype, 'enter');
    const { chain, law } = stirred([61, 17, 19], bumpy);
    const { distribution, errorBound } = stationary(chain, { method: 'swept', backend });
    expect(gap(distribution, law)).toBeLessThanOrEqual(errorBound + 1e-13);
    expect(new Set(entered.mock.calls.map(([side]) => side)).size).toBe(2);
    entered.mockRestore();
  });

  it('find the time that a walk takes to cross a box', () => {
    const entered = vi.spyOn(Wavefronts.prototype, 'enter');
    const [length, face] = [90, 7 * 9];
    const edges = gridEdges(length, 7, 9);
    const [row, col] = [0, 1].map((end) => edges.flatMap((edge) => [edge[end], edge[1 - end]]));
    const box = ctmc({ shape: [length * face, length * face], row, col, data: row.map(() => 1) });
    const target = Array.from({ length: face }, (_, i) => i);
    const { values: times, errorBound } = hittingTimes(box, target, { method: 'swept', backend });
    const truth = Array.from(times, (_, i) => Math.floor(i / face)).map(
      (k) => (k * (2 * length - k - 1)) / 2,
    );
    expect(relativeError(times, truth)).toBeLessThanOrEqual(errorBound);
    expect(entered).toHaveBeenCalled();
    entered.mockRestore();
  });
});
