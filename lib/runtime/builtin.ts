// The descriptor of a builtin: all that is known of it, in one object that never changes. `define`, in
// builtins/define.ts, makes them. Dispatch, strict mode, the checker, the projection and threads all read them.

import type { StrictLevel } from '../base/strictness.js'
import type { Parameter, TypeKey } from '../values/types.js'
import { isValue, type Value } from '../values/value.js'
import { Native, type NativeBody, type ReceiverType } from './blocks.js'
import type { Definitions } from './definitions.js'

export interface Builtin {
  /** The messages that it answers. Most have one name. */
  readonly names: readonly string[]
  /** What it takes and answers, in the notation of builtins/signature.ts. One that only replaces another has none. */
  readonly signature: string | undefined
  /** What its body takes the receiver to be. */
  readonly receiver: ReceiverType
  /** The name of that in Gab, if it has one and is not any value. */
  readonly type: TypeKey | undefined
  /** The code to run, or a value that is the answer as it is. */
  readonly body: NativeBody | Value
  /** What `takes` checks of its arguments. */
  readonly parameters: readonly Parameter<unknown>[] | undefined
  readonly priority: Priority
  /**
   * Whether it only works out its answer, apart from what the blocks and messages that it uses may do. A pure builtin
   * may run on a worker thread, and run twice.
   */
  readonly isPure: boolean
  /** Set if it is not pure only because it draws random numbers. */
  readonly drawsRandom?: boolean
  /** What it reads of a record that is its receiver, if that is less than all. */
  readonly access?: Access
  /** What a strict interpreter checks before it runs the body, by the level that brought each check. */
  readonly guards?: Partial<Record<StrictLevel, Guard>>
  /** Set in a strict interpreter's copy of a builtin, whose body includes the guards. No intrinsic may skip it. */
  readonly isGuarded?: boolean
  /** For an operator that no intrinsic may skip: a quick way to its answer, for the numbers that it can tell it for. */
  readonly betweenNumbers?: NumberOperation
}

/**
 * When a builtin answers. A send looks for a specialization for its receiver's type, then for a key of a record, then
 * for a general specialization, and last for a fallback.
 */
export interface Priority {
  /** The types that it is a specialization for. `undefined` stands for the general specialization. */
  readonly types: readonly (TypeKey | undefined)[]
  /** Set if a send with no arguments reads a record's key of its name instead, as in `query.filter`. */
  readonly yieldsToKey: boolean
  /** Set if it is a fallback, for the receivers that this accepts. A fallback hides no key and no program's definition. */
  readonly fallbackFor: FallbackTest | undefined
}

/** `isBare` says that the send has no arguments. */
export type FallbackTest = (receiver: Value, isBare: boolean, definitions: Definitions) => boolean

/** It answers `undefined` to have the message sent after all. */
export type NumberOperation = (a: number, b: number) => Value | undefined

/** It throws to refuse the send. `name` is that of the message. */
export type Guard = (self: Value, args: readonly Value[], name: string) => void

/** Host data is converted only as far as a source reads it, and this is all that is assumed of a builtin for that. */
export interface Access {
  /**
   * - `size`: how many pairs the record has.
   * - `key`: the value under its one argument.
   * - `path`: the value down all its arguments.
   * - `items`: it steps through the items, and only the block that is its last argument looks into them.
   */
  readonly reads: 'size' | 'key' | 'path' | 'items'
  /** How what it has read appears in its answer: not at all, as the answer, as a new list's items, or in some other way. */
  readonly answers: 'nothing' | 'itself' | 'a list' | 'other'
  /** Set if it fails when the key is missing. */
  readonly isRequired?: boolean
  /** Set if a string finds the message key of the same name. */
  readonly findsEitherKind?: boolean
}

export const READS_SIZE: Access = { reads: 'size', answers: 'nothing' }
/** As `map` does. */
export const VISITS_ITEMS: Access = { reads: 'items', answers: 'nothing' }
/** As `filter` does. */
export const KEEPS_ITEMS: Access = { reads: 'items', answers: 'a list' }
/** As `find` does. */
export const PICKS_ITEM: Access = { reads: 'items', answers: 'itself' }

const natives = new WeakMap<Builtin, Native>()

/** The specialization that dispatch finds for `builtin`. It is the same one each time. */
export function specOf(builtin: Builtin): Value {
  const { body, isPure, receiver } = builtin
  if (isValue(body)) return body
  if (!natives.has(builtin)) natives.set(builtin, new Native(body, { builtin, isPure, receiverType: receiver }))
  return natives.get(builtin) as Native
}

/** Set if `spec` is a builtin that is code. */
export function builtinOf(spec: Value | undefined): Builtin | undefined {
  return spec instanceof Native ? spec.builtin : undefined
}
