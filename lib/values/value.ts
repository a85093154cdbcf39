// What a Gab value is. Numbers and strings are JS primitives; everything else extends GabObject.

import type { Binary } from './binary.js'
import type { Box } from './box.js'
import type { Block, ChannelHandle, FiberHandle } from './handles.js'
import type { Message } from './message.js'
import type { GabRecord } from './record/record.js'
import type { Shape } from './record/shape.js'

/** Any Gab value. Tell the kinds apart with `typeof`, or with `types.record.test(value)` and its like. */
export type Value = number | string | Message | GabRecord | Shape | Binary | Block | FiberHandle | ChannelHandle | Box

/** @internal */
export type Kind = 'number' | 'string' | Extract<Value, object>['kind']

/** What the Gab values that are not JS primitives have in common. They print as `show` writes them. */
export abstract class GabObject {
  /** Which kind of value this is. */
  abstract get kind(): string

  /** @internal Only a value that can equal another object has this, and then `hashCode` too. */
  equals?(other: unknown): boolean

  /** Its text, as `show` writes it. */
  declare toString: () => string

  /** What `JSON.stringify` writes: the data of a record, and for what JSON cannot hold, its text. */
  toJSON(): unknown {
    return String(this)
  }
}

/** @internal */
export function isValue(thing: unknown): thing is Value {
  return typeof thing === 'number' || typeof thing === 'string' || thing instanceof GabObject
}

/** @internal */
export function kindOf(value: Value): Kind {
  if (typeof value === 'object') return value.kind
  return typeof value === 'number' ? 'number' : 'string'
}
