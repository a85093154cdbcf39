// Sharing the thread with the host. All busy runs, of all interpreters, wait in one line for the event
// loop to have had its turn, so a hundred of them hold it up no longer than one does.

const BUSY_MS = 10
/** `setTimeout` fires at once when given more. */
const MAX_DELAY_MS = 2 ** 31 - 1

const line = new Set<() => void>()
let lastTurn = 0
let cancelTurn: (() => void) | undefined

export function isTurnDue(): boolean {
  return performance.now() - lastTurn >= BUSY_MS
}

/** Calls `resume` after timers and I/O have had a turn. */
export function afterTurn(resume: () => void): void {
  line.add(resume)
  cancelTurn ??= soon(serveLine)
}

export function leaveLine(resume: () => void): void {
  if (!line.delete(resume) || line.size > 0) return
  cancelTurn?.()
  cancelTurn = undefined
}

function serveLine(): void {
  cancelTurn = undefined
  lastTurn = performance.now()
  let count = line.size
  for (const resume of line) {
    line.delete(resume)
    resume()
    if (--count === 0 || isTurnDue()) break
  }
  if (line.size > 0) cancelTurn ??= soon(serveLine)
}

function soon(callback: () => void): () => void {
  if (typeof setImmediate !== 'function') return at(0, callback)
  const immediate = setImmediate(callback)
  return () => clearImmediate(immediate)
}

/** Calls `callback` once `performance.now()` has reached `time`, and never before. Answers a way to cancel. */
export function at(time: number, callback: () => void): () => void {
  const arm = (): ReturnType<typeof setTimeout> =>
    setTimeout(fire, Math.min(Math.max(0, Math.ceil(time - performance.now())), MAX_DELAY_MS))
  const fire = (): void => {
    if (performance.now() >= time) callback()
    else timer = arm()
  }
  let timer = arm()
  return () => clearTimeout(timer)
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
