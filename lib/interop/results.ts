// What a host needs to make and look at Gab values.

import { guarded, misuse } from '../base/errors.js'
import { ERR, OK, paidMessage, type Message } from '../values/message.js'
import { recordOfShape, type GabRecord } from '../values/record/record.js'
import { Shape } from '../values/record/shape.js'
import { showValue } from '../values/show.js'
import { isValue, type Value } from '../values/value.js'

/** Several values, for a host function to answer at once. Make one with {@link tuple}, {@link ok} or {@link err}. */
export class Tuple {
  /** The values, as they were given. */
  readonly items: readonly unknown[]

  /** @internal */
  constructor(items: readonly unknown[]) {
    this.items = items
  }
}

/** Several values, or none, for a host function to answer. Each may be a Gab value or plain JavaScript. */
export function tuple(...values: unknown[]): Tuple {
  return new Tuple(values)
}

/** The tuple `(ok: values*)`. */
export function ok(...values: unknown[]): Tuple {
  return new Tuple([OK, ...values])
}

/** The tuple `(err: explanation*)`. */
export function err(...explanation: unknown[]): Tuple {
  return new Tuple([ERR, ...explanation])
}

/** The message with this name: `message('ok')` is Gab's `ok:`. */
export function message(name: string): Message {
  if (typeof name === 'string') return paidMessage(name)
  throw misuse("a message's name must be a string")
}

/**
 * A record with the keys of `shape`, and these Gab values in their order. For many records with the same keys, it is
 * several times as fast as `fromJS`. Inside a host function, it counts against the run's limits.
 */
export function makeRecord(shape: Shape, values: readonly Value[]): GabRecord {
  if (shape instanceof Shape && Array.isArray(values) && values.length === shape.size && values.every(isValue))
    return recordOfShape(shape, values.slice())
  throw misuse('makeRecord takes a shape, and an array with one Gab value for each of its keys')
}

/** A Gab value as text. Numbers, strings, messages and records of them read back as an equal value. */
export function show(value: Value): string {
  if (isValue(value)) return guarded(() => showValue(value))
  throw misuse('show takes one Gab value, such as an item of what run answers; fromJS makes one from plain JavaScript')
}
