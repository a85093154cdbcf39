// Channels, fibers, boxes and host functions cannot be copied to a worker, so the worker gets a stand-in for each. A
// stand-in is a proxy that compares, prints and dispatches messages as the real object does. Any other use of it is an
// effect, which home performs on the real object.

import { hash as identityHash } from 'immutable'
import { HostFunction } from '../../interop/convert.js'
import { Native } from '../../runtime/blocks.js'
import { Box } from '../../values/box.js'
import { CollectionBox, DateBox, ForeignType, KeyedBox, PromiseBox } from '../../values/foreign.js'
import { ChannelHandle, FiberHandle } from '../../values/handles.js'
import { NIL } from '../../values/message.js'
import type { GabRecord } from '../../values/record/record.js'
import { BoxType } from '../../values/types.js'
import { GabObject } from '../../values/value.js'

/** Represents a host object of which only the identity matters. */
export class Token {}

const tokens = new WeakMap<object, Token>()

/** Converts a type key, as used by `Definitions` and `BoxType.lineage`, to a form that can be sent to a worker. */
export function tokenFor<Key>(type: Key | object): Key | object {
  const travels = Object(type) !== type || type instanceof GabObject || SHARED_PROTOTYPES.includes(type as object)
  if (travels) return type
  if (!tokens.has(type as object)) tokens.set(type as object, new Token())
  return tokens.get(type as object) as Token
}

/** The prototype chain of the dates that scripts make. Every thread has its own, so these need no tokens. */
export const SHARED_PROTOTYPES: readonly object[] = [Date.prototype, Object.prototype]

class ChannelStandIn extends ChannelHandle {}

class FiberStandIn extends FiberHandle {}

class FunctionStandIn extends Native {
  constructor(private readonly token: Token) {
    super({ fixed: () => NIL })
  }

  override equals(other: unknown): boolean {
    return other instanceof FunctionStandIn && other.token === this.token
  }

  hashCode(): number {
    return identityHash(this.token)
  }
}

const STAND_INS = {
  token: () => new Token(),
  channel: () => new ChannelStandIn(),
  fiber: () => new FiberStandIn(),
  block: (token: Token) => new FunctionStandIn(token),
  type: (name: string, className: string | undefined, lineage: object[]) =>
    Object.assign(
      className === undefined
        ? new BoxType(name)
        : Object.defineProperty(new ForeignType(name, null), 'className', { value: className }),
      { lineage },
    ),
  // Only stream types print more than their name, and they read `label` to do so.
  box: (type: BoxType<unknown>, label: string | undefined) => new Box(type, { label }),
  date: (type: BoxType<unknown>, time: number) => Object.assign(new DateBox(new Date(time)), { type }),
  keyed: (type: BoxType<unknown>, key: string | number, family: Token) =>
    Object.assign(new KeyedBox({}, key, family), { type }),
  promise: (type: BoxType<unknown>, token: PromiseLike<unknown>) => Object.assign(new PromiseBox(token), { type }),
  collection: (type: BoxType<unknown>, token: Token, items: GabRecord) =>
    Object.assign(new CollectionBox(token, items.valueList(), () => items), { type }),
}

export type StandInDescription = readonly [kind: keyof typeof STAND_INS, ...details: unknown[]]

/** The data from which a worker builds its stand-in for `thing`. */
export function describeStandIn(thing: object): StandInDescription {
  if (thing instanceof DateBox) return ['date', thing.type, thing.time]
  if (thing instanceof KeyedBox) return ['keyed', thing.type, thing.key, tokenFor(thing.family)]
  if (thing instanceof PromiseBox) return ['promise', thing.type, tokenFor(thing.content)]
  if (thing instanceof CollectionBox) return ['collection', thing.type, tokenFor(thing.content), thing.items]
  if (thing instanceof Box) return ['box', thing.type, (thing as Box).type.label?.(thing.content as never)]
  if (thing instanceof BoxType)
    return ['type', thing.name, thing instanceof ForeignType ? thing.className : undefined, thing.lineage.map(tokenFor)]
  if (thing instanceof Native) return ['block', thing instanceof HostFunction ? tokenFor(thing.plain) : new Token()]
  return [thing instanceof ChannelHandle ? 'channel' : thing instanceof FiberHandle ? 'fiber' : 'token']
}

export function standInFor([kind, ...details]: StandInDescription): object {
  return (STAND_INS[kind] as (...details: unknown[]) => object)(...details)
}
