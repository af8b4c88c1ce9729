import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Monitor } from '../monitor';
import type { Operator, Preconditioner } from '../system';

/** A `System` that need not have transposes. */
export interface ForwardSystem {
  readonly space: Workspace;
  readonly operator: Pick<Operator, 'size' | 'apply'>;
  readonly preconditioner: Pick<Preconditioner, 'solve'>;
}

/** A `KrylovMethod` that uses no transposes. */
export type ForwardMethod = (
  system: ForwardSystem,
  b: Doubles,
  x: Doubles,
  monitor: Monitor,
) => void;
