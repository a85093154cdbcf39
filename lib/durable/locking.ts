// Keeping the callers of one run out of each other's way.

import { at } from '../scheduler/event-loop.js'
import { askStore } from './journal/journal.js'
import type { Store } from './store.js'

export type Unlock = () => Promise<void>

const LONGEST_DELAY_MS = 200

export async function waitForLock(store: Store, id: string): Promise<Unlock> {
  for (let delay = 2; ; delay = Math.min(2 * delay, LONGEST_DELAY_MS)) {
    const unlock = await askStore(() => store.tryLock(id))
    if (unlock) return unlock
    // The delay is random so that callers who have collided do not collide again.
    await new Promise<void>((resolve) => at(performance.now() + delay * Math.random(), resolve))
  }
}

/** The calls of one process take turns to write to a journal, so events keep their order even if no call is awaited. */
export class Turns {
  /** For each id, the end of the last turn that has been asked for. */
  private readonly last = new Map<string, Promise<void>>()

  /** The turn ends when `work` does, or sooner if it calls `endTurn`. */
  async take<Out>(id: string, work: (endTurn: () => void) => Promise<Out>): Promise<Out> {
    const before = this.last.get(id)
    let endTurn!: () => void
    const turn = new Promise<void>((resolve) => (endTurn = resolve))
    this.last.set(id, turn)
    try {
      await before
      return await work(endTurn)
    } finally {
      endTurn()
      if (this.last.get(id) === turn) this.last.delete(id)
    }
  }
}
