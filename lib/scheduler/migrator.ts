// The hooks by which an extension can move fibers to other threads. lib/node/threads implements them.

import type { Block } from '../values/handles.js'
import type { Value } from '../values/value.js'
import type { Fiber } from './fiber.js'
import type { Run } from './run.js'

export interface Migrator {
  onSpawn(fiber: Fiber, block: Block, args: readonly Value[]): void
  /** It may give the fiber another stack. */
  beforeTurn(fiber: Fiber): void
  /** `steps` and `bytes` are what the turn has cost. */
  afterTurn(fiber: Fiber, steps: number, bytes: number): void
  onEnd(fiber: Fiber): void
  /**
   * For a sync run with no fiber ready. If a message from another thread may change that, it blocks for a moment and
   * answers true.
   */
  block(run: Run, isMainWaiting: boolean): boolean
}
