import assert from 'node:assert/strict';

/** Asserts that two numbers, or two lists of them, agree. */
export function close(actual, expected, tolerance = 1e-7) {
  const [found, due] = [actual, expected].map((x) => (typeof x === 'number' ? [x] : Array.from(x)));
  assert.equal(found.length, due.length);
  due.forEach((value, i) =>
    assert.ok(Math.abs(found[i] - value) <= tolerance, `${found} is not ${due}`),
  );
}
