/**
 * Runs that outlive their process, for any platform. Start with {@link durable}.
 *
 * @module gab-lang/durable
 */

export { JournalError, type JournalProblem } from './journal/journal-error.js'
export { durable, DurableRuns, type DueRun, type DurableOptions } from './runs.js'
export type { RunState } from './state.js'
export type { Step } from './steps.js'
export { memoryStore, type Store } from './store.js'
