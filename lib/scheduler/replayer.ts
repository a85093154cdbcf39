// The hooks by which an extension can make an interpreter's runs repeatable. lib/durable implements them.
//
// With a Replayer, a fiber gives way only where it waits. So the order of fibers depends on neither the clock nor the
// count of steps, which differs between releases.

import type { EffectHandler } from '../runtime/machine.js'
import type { AsyncRun } from './async-run.js'
import type { Clock } from './event-loop.js'

export interface Replayer {
  /** The clock that scripts go by. Limits keep to the real one. */
  readonly clock: Clock
  /** Called in place of each native that is not pure. */
  readonly onEffect: EffectHandler
  /** Called when a fiber is about to wait for a promise, which may settle at any time. It throws to refuse that. */
  onPromise(): void
  /** Called when no fiber of `run` can go on until something outside wakes one. */
  onIdle(run: AsyncRun<unknown>): void
}
