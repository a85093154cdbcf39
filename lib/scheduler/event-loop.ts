// Sharing the thread with the host. A busy run pauses about every 10 ms, so that timers and I/O get a turn. All paused
// runs, of all interpreters, wait in one line and share the next 10 ms. So a hundred of them hold up the event loop no
// longer than one does.

const BUSY_MS = 10
/** `setTimeout` fires at once when given more. */
const MAX_DELAY_MS = 2 ** 31 - 1

const line = new Set<() => void>()
/** How often the line has been served, and when that last began. */
let rounds = 0
let lastRound = 0

export function isTurnDue(): boolean {
  // The clock goes back when a test's fake timers are put in or taken away.
  return Math.abs(performance.now() - lastRound) >= BUSY_MS
}

/**
 * Calls `resume` after timers and I/O have had a turn. Answers a way to cancel. Each caller has a timer of its own, since
 * one that was set under a test's fake timers may never fire, and must hold up nobody else.
 */
export function afterTurn(resume: () => void): () => void {
  const round = rounds
  const cancelTimer = soon(() => {
    line.add(resume)
    if (round === rounds) serveLine()
    else serveLineSoon()
  })
  return () => {
    cancelTimer()
    line.delete(resume)
  }
}

function serveLineSoon(): void {
  const round = rounds
  // Of the timers that fire in one turn of the event loop, only the first serves the line.
  soon(() => round === rounds && serveLine())
}

function serveLine(): void {
  rounds++
  lastRound = performance.now()
  for (const resume of line) {
    line.delete(resume)
    resume()
    if (isTurnDue()) break
  }
  if (line.size > 0) serveLineSoon()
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
