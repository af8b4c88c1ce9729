import { AbortError } from '../base/errors';

/** The calls that each signal can cancel. Node warns of a signal with more than ten listeners. */
const watchers = new WeakMap<AbortSignal, Set<(error: AbortError) => void>>();

function watchersOf(signal: AbortSignal): Set<(error: AbortError) => void> {
  const known = watchers.get(signal);
  if (known) return known;
  const calls = new Set<(error: AbortError) => void>();
  const abort = (): void => calls.forEach((reject) => reject(new AbortError(signal.reason)));
  signal.addEventListener('abort', abort, { once: true });
  watchers.set(signal, calls);
  return calls;
}

/** A promise that rejects when the signal is aborted, unless `forget` has been called. */
export function watch(signal: AbortSignal | undefined): {
  cancelled: Promise<never>;
  forget(): void;
} {
  const calls = signal && watchersOf(signal);
  let cancel: (error: AbortError) => void;
  const cancelled = new Promise<never>((_, reject) => {
    cancel = reject;
    calls?.add(reject);
  });
  return { cancelled, forget: () => void calls?.delete(cancel) };
}
