// Messages. There is one object for each name, so they compare by identity.

import { mismatch } from '../base/errors.js'
import { allocate, scan, SIZE } from '../base/meter.js'
import { WeakTable } from '../base/weak-table.js'
import { Box } from './box.js'
import { hashText } from './hashing.js'
import { GabObject, type Value } from './value.js'

/** A Gab message, such as `ok:`. Get one from {@link message}; two with the same name are the same object. */
export class Message extends GabObject {
  /** The name, without the colon. */
  readonly name: string
  /** @internal Its place among the builtin messages, where an interpreter finds its meaning quickly; or -1. */
  builtinIndex = -1
  private readonly hash: number

  /** @internal Makes a message that equals no other. */
  constructor(name: string, hash = hashText(name)) {
    super()
    this.name = name
    this.hash = hash
  }

  /** Always `'message'`. */
  get kind(): 'message' {
    return 'message'
  }

  /** @internal */
  hashCode(): number {
    return this.hash
  }

  /** The name, so that `JSON.stringify` writes a message as Gab's `to\json` does. */
  override toJSON(): string {
    return this.name
  }
}

const messages = new WeakTable<number, Message>()

/** @internal */
export function intern(name: string): Message {
  const hash = hashText(name)
  return messages.intern(
    hash,
    (known) => known.name === name,
    // A copy, because a slice of a long string would keep all of that alive.
    () => new Message(` ${name}`.slice(1), hash),
  )
}

/** @internal For a name that comes from data. It pays alike whether or not the message is there already. */
export function paidMessage(name: string): Message {
  scan(name.length)
  allocate(SIZE.message + name.length)
  return intern(name)
}

/** @internal */ export const NIL = intern('nil')
/** @internal */ export const TRUE = intern('true')
/** @internal */ export const FALSE = intern('false')
/** @internal */ export const OK = intern('ok')
/** @internal */ export const ERR = intern('err')
/** @internal */ export const NONE = intern('none')

/** @internal */
export function isTruthy(value: Value): boolean {
  if (value === TRUE || typeof value !== 'object') return true
  if (value === FALSE || value === NIL || value === NONE || value === ERR) return false
  if (value instanceof Box && value.isUndecided)
    throw mismatch('cannot tell whether a promise is true', 'wait for its value first: promise.await.unwrap')
  return true
}

/** @internal */
export function bool(condition: boolean): Message {
  return condition ? TRUE : FALSE
}

/** @internal `true:`, `false:` and `nil:` as JavaScript has them. */
export function plainMessage(message: Message): Message | boolean | null {
  return message === TRUE ? true : message === FALSE ? false : message === NIL ? null : message
}
