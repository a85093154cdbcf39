// What a strict interpreter checks at run time: sends that are most likely mistakes, though only the data shows it.
// A builtin names its check in the `guards` of its descriptor.

import { mismatch, type GabError } from '../base/errors.js'
import { upTo, type StrictLevel } from '../base/strictness.js'
import { atOnce } from '../base/work.js'
import { explainMissingKey, twinOf } from '../hints/misses.js'
import { Native, type VariadicFunction } from '../runtime/blocks.js'
import { specOf, type Builtin, type Guard } from '../runtime/builtin.js'
import { equal } from '../values/equality.js'
import { Block } from '../values/handles.js'
import { FALSE, intern, NIL, TRUE } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { brief } from '../values/show.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { areTwins, areUnkeyedInstances, comparingLoosely } from './records/loose-equality.js'
import { isKeyed } from './sequences/everyday.js'

/** A strict interpreter's copy of `builtin`, which runs the guards of its level first. */
export function guardedCopy(builtin: Builtin, level: StrictLevel): Builtin {
  const guards = upTo(level, { ...(hidesKey(builtin) && { '0.2': refuseHiddenKey }), ...builtin.guards })
  const spec = specOf(builtin)
  if (guards.length === 0 || !(spec instanceof Native)) return builtin
  const variadic: VariadicFunction = (self, args) => {
    for (const guard of guards) guard(self, args, builtin.names[0])
    return spec.invoke(self, args)
  }
  return Object.freeze({ ...builtin, body: { variadic }, isGuarded: true })
}

function hidesKey({ priority, names }: Builtin): boolean {
  return priority.types.includes(types.record.name) && !priority.yieldsToKey && /^\w+$/.test(names[0])
}

const refuseHiddenKey: Guard = (self, args, name) => {
  if (args.length === 0 && self instanceof GabRecord && self.has(intern(name)))
    throw mismatch(`is a builtin, which hides that key of ${brief(self)}`, `read the key with .(${name}:)`)
}

/** For a builtin with the name of a common key: sent with nothing to a record with keys, that key was all but surely meant. */
export const refuseMissingKey: Guard = (self, args, name) => {
  if (args.length === 0 && isKeyed(self))
    throw mismatch(`is a builtin, and no key of ${brief(self)}`, `for a key that may be missing, write .get(${name}:)`)
}

/** Refuses a string for a key that is a message, or the reverse. */
export const refuseWrongKindOfKey: Guard = (self, args) => refuseTwins(self, args.slice(0, 1))

/** The same for a path of keys, which `following` other arguments come after. */
export function refuseWrongKindInPath(following: number): Guard {
  return (self, args) => refuseTwins(self, args.slice(0, args.length - following))
}

/** Refuses to call two values unequal if they were all but surely meant to be equal. */
export const refuseNearlyEqual: Guard = (self, [other]) => {
  // A test for nil: is sound, even of a text that happens to be 'nil'.
  if (other === undefined || other === NIL || self === NIL) return
  const refusal = (reason: string, hint: string): GabError =>
    mismatch(`compares ${brief(self)} with ${brief(other)}, ${reason}`, hint)
  if (self instanceof Block !== other instanceof Block && [self, other].some(isData))
    throw refusal('and a function equals only itself', 'to call it, write f.()')
  if (areUnkeyedInstances(self, other))
    throw refusal('two instances of a class with no key, which equal only themselves', KEY_HINT)
  const areRecords = self instanceof GabRecord && other instanceof GabRecord
  if (!(areRecords ? !equal(self, other) && atOnce(comparingLoosely(self, other, true)) : areTwins(self, other))) return
  if (atOnce(comparingLoosely(self, other, false)))
    throw refusal('which differ only in the order of keys', 'write a.same_as(b)')
  throw refusal(
    areRecords
      ? 'which differ only in a string for a message, or in instances with no key'
      : 'and a string never equals a message',
    "convert one side, with to\\string or to\\message; the keys of the host's objects are messages",
  )
}

const KEY_HINT =
  'the host can say what makes two of them equal: gab.expose(Class, names, { key: (instance) => instance.id })'

function isData(value: Value): boolean {
  return typeof value !== 'object' || value === TRUE || value === FALSE
}

export function refuseFractions(self: Value, [other]: readonly Value[]): void {
  const fraction = [self, other].find((number) => typeof number === 'number' && !Number.isInteger(number))
  if (fraction !== undefined)
    throw mismatch(`works on whole numbers, but got ${brief(fraction)}`, 'x.mod(y) keeps fractions')
}

function refuseTwins(root: Value, path: readonly Value[]): void {
  let record: Value | undefined = root
  for (const key of path) {
    if (!(record instanceof GabRecord)) return
    const inner: Value | undefined = record.get(key)
    const twin = inner === undefined ? twinOf(key) : undefined
    if (twin !== undefined && record.has(twin))
      throw mismatch(`got the key ${brief(key)}, but the record has ${brief(twin)}`, explainMissingKey(record, key))
    record = inner
  }
}
