// The types of the wire messages, which are what home and a worker post to each other. (The name sets them apart from
// Gab's own messages.) Each is about one fiber, which it identifies by a number.

import type { MessagePort } from 'node:worker_threads'
import type { ErrorCode, TracedSend, TraceFrame } from '../../base/errors.js'
import type { Span } from '../../base/source.js'
import type { Native } from '../../runtime/blocks.js'
import type { Block } from '../../values/handles.js'
import type { Message } from '../../values/message.js'
import type { TypeKey } from '../../values/types.js'
import type { HostOptions } from '../../scheduler/interpreter.js'
import type { Value } from '../../values/value.js'
import type { Seed } from './rng.js'

export interface WorkerSettings {
  readonly port: MessagePort
  /** A shared count of the wire messages sent home, so that home can check for new ones cheaply while it is busy. */
  readonly messageCount: Int32Array
  readonly isExact: boolean
  readonly strict: HostOptions['strict']
  readonly compiles: boolean
}

/** Steps and bytes, counted from the fiber's start. */
export interface Cost {
  readonly steps: number
  readonly bytes: number
}

export interface Reply {
  readonly values: readonly Value[]
  /**
   * Set when replaying an effect performed at home: the ids of the objects that `newObjectsIn` found in its arguments.
   */
  readonly newIds?: readonly number[]
}

export type WireMessageToWorker = { readonly fiber: number } & (
  | {
      readonly kind: 'start'
      readonly block: Block
      readonly args: readonly Value[]
      readonly replies: readonly Reply[]
      /** Set if the fiber has its own random number generator. */
      readonly seed: Seed | undefined
      readonly depth: number
      readonly most: Cost
    }
  | { readonly kind: 'reply'; readonly reply: Reply; readonly most: Cost }
  | { readonly kind: 'definitions' | 'drop' }
)

/** Each wire message to a worker also carries the definitions that were made since the previous one. */
export type NewDefinitions = readonly (readonly [Message, TypeKey | object | undefined, Value])[]

export interface Progress extends Cost {
  readonly fiber: number
  /** How many replies it has had. */
  readonly effects: number
  /** The sends in progress, innermost first. `omitted` more were left out of the middle. */
  readonly sends: readonly TracedSend[]
  readonly omitted: number
  /** Whether the fiber failed because a wire message was too large to send. */
  readonly isTooLarge: boolean
}

export type Report =
  | { readonly kind: 'computing' | 'refused' }
  | { readonly kind: 'effect'; readonly native: Native; readonly self: Value; readonly args: readonly Value[] }
  | { readonly kind: 'done'; readonly values: readonly Value[] }
  | { readonly kind: 'failed'; readonly error: Failure }

export type WireMessageToHome = Progress & Report

export interface Failure {
  readonly code: ErrorCode
  readonly message: string
  readonly hints: readonly string[]
  readonly span: Span | undefined
  readonly trace: readonly TraceFrame[]
  readonly omittedFrames: number
}
