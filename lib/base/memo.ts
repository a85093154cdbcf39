// What one run remembers of work that it has paid for. No other run can be the cheaper for it.

import { meter } from './meter.js'

export class Memo {
  private readonly parts = new Map<() => unknown, unknown>()

  /** `make` is called once, and is also the key. */
  part<State>(make: () => State): State {
    let state = this.parts.get(make)
    if (state === undefined) this.parts.set(make, (state = make()))
    return state as State
  }
}

/** The running run's own `make()`. Outside a run nothing is remembered. */
export function remembered<State>(make: () => State): State {
  return meter.account ? meter.account.memo.part(make) : make()
}
