const { lusolve } = require('ergodic/adapters');
const { poisson } = require('ergodic/gallery/linear');
const { createSolver, solve } = require('ergodic/linear');
const { cp } = require('ergodic/tensor');
const worker = require('ergodic/worker');

import('./close.mjs').then(async ({ close }) => {
  const a = [
    [2, 1],
    [0, 4],
  ];
  close(createSolver(a).solve([3, 4]).x, [1, 1]);
  close(solve(a, [3, 4], { method: 'gmres', preconditioner: 'ilut' }).x, [1, 1]);
  close(solve(poisson({ size: 20 }), new Float64Array(400).fill(1)).residual, 0, 1e-8);
  close(lusolve(a, [3, 4]).flat(), [1, 1]);
  close(cp({ shape: [2, 2, 1], data: [3, 6, 4, 8] }, { rank: 1 }).weights, [Math.sqrt(125)]);
  const { chain } = await worker.readChain('0.9,0.1\n0.5,0.5');
  close((await worker.stationary(chain)).distribution, [5 / 6, 1 / 6]);
});
