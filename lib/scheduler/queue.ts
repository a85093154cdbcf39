// A first-in, first-out queue of waiters: fibers, or the host. The waiters link to each other, so to join or to leave
// allocates nothing, wherever in the queue.

import type { Value } from '../values/value.js'

export interface Waiter {
  queue: Queue | undefined
  ahead: Waiter | undefined
  behind: Waiter | undefined
  /** While it waits to put, the values that it offers. Once it is woken, what its wait answers. */
  payload: readonly Value[]
  /** `origin` is set if the answers hold values that were put on that channel. */
  wake(answers: readonly Value[], origin?: Origin): void
  /** What it keeps alive, for the memory limit. */
  readonly held: readonly unknown[]
}

export interface Origin {
  /** Takes values back from a taker that was cancelled before it could use them. */
  takeBack(values: readonly Value[]): void
}

export class Queue<Member extends Waiter = Waiter> {
  private first: Waiter | undefined = undefined
  private last: Waiter | undefined = undefined

  /** `isHosts`: the host may serve this queue at any time, so waiting in it is no deadlock. */
  constructor(readonly isHosts = false) {}

  get isEmpty(): boolean {
    return this.first === undefined
  }

  peek(): Member | undefined {
    return this.first as Member | undefined
  }

  /** Its waiters, for the memory limit. */
  get held(): readonly Waiter[] {
    const waiters: Waiter[] = []
    for (let waiter = this.first; waiter !== undefined; waiter = waiter.behind) waiters.push(waiter)
    return waiters
  }

  add(waiter: Member): void {
    this.link(waiter, this.last, undefined)
  }

  addFirst(waiter: Member): void {
    this.link(waiter, undefined, this.first)
  }

  shift(): Member | undefined {
    const waiter = this.first
    if (waiter !== undefined) this.remove(waiter)
    return waiter as Member | undefined
  }

  remove(waiter: Waiter): void {
    const { ahead, behind } = waiter
    if (ahead === undefined) this.first = behind
    else ahead.behind = behind
    if (behind === undefined) this.last = ahead
    else behind.ahead = ahead
    waiter.queue = waiter.ahead = waiter.behind = undefined
  }

  wakeAll(answers: readonly Value[]): void {
    while (this.first !== undefined) this.shift()?.wake(answers)
  }

  private link(waiter: Waiter, ahead: Waiter | undefined, behind: Waiter | undefined): void {
    waiter.queue = this
    waiter.ahead = ahead
    waiter.behind = behind
    if (ahead === undefined) this.first = waiter
    else ahead.behind = waiter
    if (behind === undefined) this.last = waiter
    else behind.ahead = waiter
  }
}

/** A waiter that is no fiber. It may stand in for one. */
export function waiterThat(wake: Waiter['wake'], payload: readonly Value[] = [], fiber?: Waiter): Waiter {
  return { queue: undefined, ahead: undefined, behind: undefined, payload, wake, held: [payload, fiber] }
}
