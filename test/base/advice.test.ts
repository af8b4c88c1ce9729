import { expect, it } from 'vitest';
import { adviceOf } from '../../src/base/advice';

it('finds the options that a message mentions, and the words that it suggests', () => {
  expect(adviceOf("Raise `maxIterations`, or try `method: 'gth'`.")).toEqual([
    'Raise ',
    { option: 'maxIterations' },
    ', or try ',
    { option: 'method', value: 'gth' },
    '.',
  ]);
});

it("leaves a user's quoted text alone", () => {
  const message = `There is no state ${JSON.stringify('a "`tolerance`')}.`;
  expect(adviceOf(message)).toEqual([message]);
});
