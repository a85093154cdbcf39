// The entries of a journal. This is a stored format: docs/durable.md describes it, and every later release must resume
// the journals in spec/durable/journals. A change that an older release would misread needs a new VERSION.

import type { ErrorCode, TraceFrame } from '../../base/errors.js'
import type { SourceLocation } from '../../base/source.js'

export const VERSION = 1

export type Json = null | boolean | number | string | readonly Json[] | { readonly [name: string]: Json }

/** A time in ISO 8601. */
export type Time = string

export interface Start {
  readonly type: 'start'
  readonly version: number
  readonly id: string
  /** Random. Each step's key starts with it, so that none is used again when an id is. */
  readonly key: string
  readonly time: Time
  readonly source: string
  readonly bindings: Readonly<Record<string, Json>>
  readonly modules: readonly ModuleAnswer[]
}

/** What the host's loaders answered when they were asked for a name. */
export interface ModuleAnswer {
  readonly asked: string
  readonly from: string
  readonly parts?: readonly [string, string] | undefined
  readonly found:
    | { readonly name: string; readonly id?: string | undefined; readonly source: string }
    | { readonly name: string; readonly id?: string | undefined; readonly base64: string }
    | { readonly tried: readonly string[] }
}

/** What a fiber waits for. */
export type Request =
  { readonly step: string; readonly args: readonly Json[] } | { readonly event: string } | { readonly until: Time }

export type Call = { readonly type: 'call'; readonly call: number } & Request

/** A step has a `time` with `values` or an `error`, an event has the `line` that sent it, and a timer has nothing more. */
export interface Answer {
  readonly type: 'answer'
  readonly call: number
  readonly values?: readonly Json[]
  readonly error?: StoredError
  readonly time?: Time
  readonly line?: number
}

export interface StoredError {
  readonly code: ErrorCode
  readonly message: string
  readonly hints?: readonly string[]
  /** Set if no script may catch it. */
  readonly isFatal?: boolean
  /** What is kept of the error that the host threw. */
  readonly cause?: Readonly<Record<string, string | number>>
}

export interface PlacedError extends StoredError {
  readonly location: SourceLocation
  readonly trace: readonly TraceFrame[]
  readonly omittedFrames: number
  /** What `format()` answered. */
  readonly text: string
}

export interface Waiting {
  readonly type: 'waiting'
  readonly events: readonly string[]
  readonly until?: Time | undefined
}

export type Ending =
  { readonly type: 'done'; readonly values: readonly Json[] } | { readonly type: 'failed'; readonly error: PlacedError }

/** What the run did and was told. A replay must meet these in their order. */
export type HistoryEntry =
  | { readonly type: 'clock'; readonly time: Time }
  | { readonly type: 'random'; readonly numbers: number[] }
  | Call
  | Answer
  | Waiting
  | Ending

export interface Sent {
  readonly type: 'sent'
  readonly event: string
  readonly value: Json
  readonly time: Time
}

/** What a caller may write without the lock, while another runs the script. */
export type Posted = Sent | { readonly type: 'cancelled'; readonly time: Time }

export type Entry =
  | Start
  | HistoryEntry
  | Posted
  | ({ readonly type: 'module' } & ModuleAnswer)
  /** How many times the run has printed so far. */
  | { readonly type: 'printed'; readonly count: number }

export function timeOf(ms: number): Time {
  return new Date(ms).toISOString()
}
