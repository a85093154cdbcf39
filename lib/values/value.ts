// What a Gab value is. Numbers and strings are JS primitives; everything else extends GabObject.

import type { Binary } from './binary.js'
import type { Box } from './box.js'
import type { Block, ChannelHandle, FiberHandle } from './handles.js'
import type { Message } from './message.js'
import type { GabRecord } from './record.js'
import type { Shape } from './shape.js'

/** Any Gab value. Tell the kinds apart with `typeof`, or with `types.record.test(value)` and its like. */
export type Value = number | string | Message | GabRecord | Shape | Binary | Block | FiberHandle | ChannelHandle | Box

/** @internal */
export type Kind = 'number' | 'string' | Extract<Value, object>['kind']

/** What the Gab values that are not JS primitives have in common. They print as `show` writes them. */
export abstract class GabObject {
  /** Which kind of value this is. */
  abstract get kind(): string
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
