// Sending a message: finding what answers it, in the order that selector.ts gives, and calling that.
//
// A send with up to three arguments passes them one by one, as `a`, `b` and `c`, so that it makes no array. A missing
// one is `undefined`. The functions that end in `With` take any number, as an array.

import { missingSpecialization } from '../hints/misses.js'
import { Block } from '../values/handles.js'
import type { Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import { Native, openFrame } from './blocks.js'
import type { CallSite } from './call-site.js'
import { callNative, enter, invoke } from './calls.js'
import type { Definitions } from './definitions.js'
import { machine, pack, selectorOf, type Result, type Settled } from './machine.js'

export function send(site: CallSite, receiver: Value, a?: Value, b?: Value, c?: Value): Result {
  const { closure, native, spec } = site.find(receiver)
  if (closure !== undefined) return enter(site, openFrame(closure, receiver, a, b, c))
  if (native !== undefined) {
    const key = a === undefined && native.yieldsToKey ? site.selector.ownKey(receiver) : undefined
    return key === undefined ? callNative(site, native, receiver, undefined, a, b, c) : key
  }
  // A spec that is no block is the answer as it is, and so is the value under a key.
  const value = spec === undefined ? site.selector.ownKey(receiver) : spec
  if (value !== undefined) return value
  const last = site.findLastResort(receiver, a === undefined)
  return last instanceof Native
    ? callNative(site, last, receiver, undefined, a, b, c)
    : sendLastResort(site, receiver, pack(a, b, c))
}

export function sendWith(site: CallSite, receiver: Value, args: readonly Value[]): Result {
  if (args.length <= 3) return send(site, receiver, args[0], args[1], args[2])
  const { spec } = site.find(receiver)
  if (spec instanceof Block) return invoke(site, spec, receiver, args)
  return spec ?? site.selector.ownKey(receiver) ?? sendLastResort(site, receiver, args)
}

/** For builtins: sends `message` in the running interpreter. */
export function ask(receiver: Value, message: Message, args: readonly Value[] = []): Settled {
  return sendWith(selectorOf(message).site, receiver, args) as Settled
}

function sendLastResort(site: CallSite, receiver: Value, args: readonly Value[]): Result {
  const spec = site.findLastResort(receiver, args.length === 0)
  if (spec !== undefined) return spec instanceof Block ? invoke(site, spec, receiver, args) : spec
  site.traceInto(machine.unwound)
  throw missingSpecialization(receiver, site.selector.message, args, machine.definitions as Definitions)
}
