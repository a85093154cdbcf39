// Sharing the thread with the host. A busy run pauses about every 10 ms, so that timers and I/O get a turn. All paused
// runs, of all interpreters, wait in line and share the next 10 ms, which is a "round". So a hundred of them hold up the
// event loop no longer than one does.
//
// There are several lines, so that a short run need not wait for all the long ones. Each round starts with the runs that
// have used little time, and gives each a short slice. Every line is served in every round, so no run starves.

const ROUND_MS = 10
/** `setTimeout` fires at once when given more. */
const MAX_DELAY_MS = 2 ** 31 - 1

/**
 * All but `long` are for runs that have used little time of late. One in `fresh` was busy when it paused. One in the first
 * three has just waited, and goes by its time in all, so that many runs that each do a little cannot hold up a new one.
 */
export type Line = 'new' | 'young' | 'woken' | 'fresh' | 'long'

export function lineForWoken(totalMs: number): Line {
  return totalMs < 1 ? 'new' : totalMs < 5 ? 'young' : 'woken'
}

/** For each line: how long one run may go on, and how far into a round another may start. */
const LINES: Record<Line, { waiting: Set<() => void>; sliceMs: number; untilMs: number }> = {
  new: { waiting: new Set(), sliceMs: 2, untilMs: 4 },
  young: { waiting: new Set(), sliceMs: 2, untilMs: 4 },
  woken: { waiting: new Set(), sliceMs: 2, untilMs: 4 },
  fresh: { waiting: new Set(), sliceMs: 2, untilMs: 6 },
  long: { waiting: new Set(), sliceMs: ROUND_MS, untilMs: ROUND_MS },
}

/** How many rounds there have been, and when the running slice began and how long it is. */
let rounds = 0
let sliceStart = 0
let sliceMs = ROUND_MS

export function isTurnDue(): boolean {
  // The clock goes back when a test's fake timers are put in or taken away.
  return Math.abs(performance.now() - sliceStart) >= sliceMs
}

/**
 * Calls `resume` after timers and I/O have had a turn. Answers a way to cancel. Each caller has a timer of its own, since
 * one that was set under a test's fake timers may never fire, and must hold up nobody else.
 */
export function afterTurn(resume: () => void, line: Line = 'long'): () => void {
  const [round, { waiting }] = [rounds, LINES[line]]
  // A run is never woken during a round, so it can join the very next one.
  const isWoken = line !== 'fresh' && line !== 'long'
  if (isWoken) waiting.add(resume)
  const cancelTimer = soon(() => {
    if (!isWoken) waiting.add(resume)
    if (round === rounds) serveRound()
    else serveRoundSoon()
  })
  return () => {
    cancelTimer()
    waiting.delete(resume)
  }
}

function serveRoundSoon(): void {
  const round = rounds
  // Of the timers that fire in one turn of the event loop, only the first serves a round.
  if (Object.values(LINES).some(({ waiting }) => waiting.size > 0)) soon(() => round === rounds && serveRound())
}

function serveRound(): void {
  rounds++
  const start = performance.now()
  for (const line of Object.values(LINES)) {
    for (const resume of line.waiting) {
      line.waiting.delete(resume)
      sliceStart = performance.now()
      sliceMs = Math.min(line.sliceMs, Math.max(ROUND_MS - (sliceStart - start), ROUND_MS / 2))
      resume()
      if (Math.abs(performance.now() - start) >= line.untilMs) break
    }
  }
  // What is left of the round is for runs that are woken before the event loop turns.
  ;[sliceStart, sliceMs] = [start, ROUND_MS]
  serveRoundSoon()
}

// Both of these cancel with the function that goes with the one that set the timer, whatever the globals are by then.

function soon(callback: () => void): () => void {
  if (typeof setImmediate !== 'function') return at(0, callback)
  const [immediate, clear] = [setImmediate(callback), clearImmediate]
  return () => clear(immediate)
}

/** Calls `callback` once `performance.now()` has reached `time`, and never before. Answers a way to cancel. */
export function at(time: number, callback: () => void): () => void {
  let cancel: () => void
  const arm = (): void => {
    const delay = Math.min(Math.max(0, Math.ceil(time - performance.now())), MAX_DELAY_MS)
    const [timer, clear] = [setTimeout(() => (performance.now() >= time ? callback() : arm()), delay), clearTimeout]
    cancel = (): void => clear(timer)
  }
  arm()
  return () => cancel()
}

/** What a script's timers go by. Times are in milliseconds. */
export interface Clock {
  now(): number
  /** It may lag behind `now`, while a run catches up with what happened in its absence. */
  hasReached(time: number): boolean
  /** Calls `callback` once it has reached `time`. Answers a way to cancel. */
  at(time: number, callback: () => void): () => void
}

export const REAL_CLOCK: Clock = { now: () => performance.now(), hasReached: (time) => performance.now() >= time, at }

const abortWatchers = new WeakMap<AbortSignal, Set<() => void>>()

function notifyWatchers(this: AbortSignal): void {
  abortWatchers.get(this)?.forEach((callback) => callback())
}

/** Answers a way to stop watching. A signal gets one listener however many runs share it, or Node would warn of a leak. */
export function watchAbort(signal: AbortSignal, callback: () => void): () => void {
  const watchers = abortWatchers.get(signal) ?? new Set()
  abortWatchers.set(signal, watchers.add(callback))
  signal.addEventListener('abort', notifyWatchers)
  return () => {
    if (watchers.delete(callback) && watchers.size === 0) signal.removeEventListener('abort', notifyWatchers)
  }
}
