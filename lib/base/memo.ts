// A cache private to one run, for results that the run has been charged for. It is not shared, so that what a run costs
// never depends on what other runs have done.

import { meter } from './meter.js'

export class Memo {
  private readonly parts = new Map<() => unknown, unknown>()

  /** The state that `make` creates. `make` is called only the first time, and is also the cache key. */
  part<State>(make: () => State): State {
    let state = this.parts.get(make)
    if (state === undefined) this.parts.set(make, (state = make()))
    return state as State
  }
}

/** The current run's cached result of `make()`. Outside a run nothing is cached. */
export function remembered<State>(make: () => State): State {
  return meter.account ? meter.account.memo.part(make) : make()
}
