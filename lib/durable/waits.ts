// What a run's fibers are waiting for: steps, events and timers.
//
// A wait becomes a "call", with a number and a line in the journal, only once no fiber can go on. One that is given up
// before that, as the timer of a `timeout` whose block never waits, leaves no trace.

import type { Answer, Call, Request } from './journal/entries.js'

export interface Wait {
  readonly request: Request
  /** Wakes its fiber. */
  readonly resume: (answer: Answer) => void
  /** 0 until it is a call. */
  number: number
  /** Set for a step that is running in this process. */
  aborter?: AbortController | undefined
}

interface Timer {
  readonly wait: Wait
  readonly until: number
  /** When it is due on the clock of `performance.now`, in case the host's clock stands still. */
  realTime?: number
}

export class Waits {
  /** By number. */
  readonly calls = new Map<number, Wait>()
  /** The calls of steps that this process has not started. */
  readonly unstarted = new Set<Wait>()
  /** Those that it has started, and whose answers it has not handed over. */
  readonly started = new Set<Wait>()
  /** For each name, the calls that wait for that event, oldest first. */
  readonly listeners = new Map<string, Set<Wait>>()
  /** Earliest first. */
  readonly timers: Timer[] = []
  private readonly fresh = new Set<Wait>()
  private lastNumber = 0

  get areAllForEvents(): boolean {
    return this.unstarted.size + this.started.size + this.timers.length === 0
  }

  /** Answers a function to call when the wait is over, whether it was answered or given up. */
  add(request: Request, resume: Wait['resume']): () => void {
    const wait = { request, resume, number: 0 }
    this.fresh.add(wait)
    return () => this.remove(wait)
  }

  /** Makes a call of each wait that has begun since the last time. */
  takeNewCalls(): Call[] {
    const waits = [...this.fresh]
    this.fresh.clear()
    return waits.map((wait) => {
      const { request } = wait
      this.calls.set((wait.number = ++this.lastNumber), wait)
      if ('step' in request) this.unstarted.add(wait)
      else if ('event' in request)
        this.listeners.set(request.event, (this.listeners.get(request.event) ?? new Set<Wait>()).add(wait))
      else this.timers.splice(this.placeOfTimer(wait, request.until), 0, { wait, until: Date.parse(request.until) })
      return { type: 'call', call: wait.number, ...request }
    })
  }

  /** Ends the wait that has been answered. */
  answer(answer: Answer): void {
    const wait = this.calls.get(answer.call)
    if (wait === undefined) return
    wait.aborter = undefined
    this.remove(wait)
    wait.resume(answer)
  }

  private remove(wait: Wait): void {
    if (this.fresh.delete(wait) || !this.calls.delete(wait.number)) return
    const { request } = wait
    if ('until' in request) this.timers.splice(this.placeOfTimer(wait, request.until), 1)
    else if ('event' in request) {
      const listeners = this.listeners.get(request.event) as Set<Wait>
      if (listeners.delete(wait) && listeners.size === 0) this.listeners.delete(request.event)
    } else {
      this.unstarted.delete(wait)
      this.started.delete(wait)
      // The signal's listeners are the host's code, which must not run in the middle of a fiber's turn.
      const { aborter } = wait
      if (aborter) queueMicrotask(() => aborter.abort())
    }
  }

  /** A binary search, by time and then by number. */
  private placeOfTimer({ number }: Wait, time: string): number {
    const until = Date.parse(time)
    let [low, high] = [0, this.timers.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      const other = this.timers[middle]
      if ((other.until - until || other.wait.number - number) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}
