// What the home thread and a worker tell each other. Each letter is about one fiber, which it names by a number.

import type { MessagePort } from 'node:worker_threads'
import type { ErrorCode, TracedSend, TraceFrame } from '../../base/errors.js'
import type { Span } from '../../base/source.js'
import type { Native } from '../../runtime/blocks.js'
import type { Block } from '../../values/handles.js'
import type { Message } from '../../values/message.js'
import type { TypeKey } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import type { Seed } from './rng.js'

export interface WorkerSettings {
  readonly port: MessagePort
  /** Counts the letters sent home, so that a busy home can tell when to look. */
  readonly messageCount: Int32Array
  readonly isStrict: boolean
  readonly compiles: boolean
}

/** Steps and bytes, counted from the fiber's start. */
export interface Cost {
  readonly steps: number
  readonly bytes: number
}

export interface Reply {
  readonly values: readonly Value[]
  /** For an effect that the fiber has had at home: the ids of what `newcomersIn` found in its arguments. */
  readonly newIds?: readonly number[]
}

export type WireMessageToWorker = { readonly fiber: number } & (
  | {
      readonly kind: 'start'
      readonly block: Block
      readonly args: readonly Value[]
      readonly replies: readonly Reply[]
      /** Set if it draws its random numbers itself. */
      readonly seed: Seed | undefined
      readonly depth: number
      readonly most: Cost
    }
  | { readonly kind: 'reply'; readonly reply: Reply; readonly most: Cost }
  | { readonly kind: 'definitions' | 'drop' }
)

/** A letter to a worker brings the definitions that were made since the last. */
export type NewDefinitions = readonly (readonly [Message, TypeKey | object | undefined, Value])[]

export interface Progress extends Cost {
  readonly fiber: number
  /** How many replies it has had. */
  readonly effects: number
  /** The sends under way, innermost first, of which `omitted` more were in the middle. */
  readonly sends: readonly TracedSend[]
  readonly omitted: number
  /** Whether it has failed for having too much to send. */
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
