// The builtins of a strict interpreter. They refuse what is most likely a mistake, and that only the data shows.

import { explainMissingKey, twinOf } from '../hints/misses.js'
import { mismatch } from '../base/errors.js'
import { Native } from '../runtime/blocks.js'
import { intern } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { brief } from '../values/show.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import type { Definition } from './define.js'
import { isKeyed } from './sequences/everyday.js'

type Guard = (self: Value, args: readonly Value[]) => void

const BY_KEY = ['', 'at', 'has', 'take', 'put', 'put_by']
/** Sent with nothing to a record with keys, these are all but surely reads of a key that is missing. */
const LIKELY_KEYS = ['zip', 'ok', 'first', 'second', 'all']
/** How many of the last arguments are no part of the path. */
const BY_PATH: Readonly<Record<string, number>> = { at_via: 0, put_via: 1, put_via_by: 1 }

export function strictly(definitions: readonly Definition[]): Definition[] {
  return definitions.map((definition) => {
    const { spec } = definition
    const guard = spec instanceof Native && guardFor(definition, spec)
    if (!guard) return definition
    const guarded = Native.variadic((self, args) => (guard(self, args), spec.invoke(self, args)))
    const { receiverType: trusts, signature, parameters, isPure, yieldsToKey, access } = spec
    return {
      ...definition,
      spec: Object.assign(guarded, { trusts, signature, parameters, isPure, yieldsToKey, access }),
      isGuarded: true,
    }
  })
}

function guardFor({ name, type, accepts }: Definition, { yieldsToKey }: Native): Guard | undefined {
  if (name === '%') return refuseFractions
  if (LIKELY_KEYS.includes(name) && (type === undefined || type === types.record.name)) return refuseForKeyed(name)
  if (type !== types.record.name || accepts) return undefined
  if (BY_KEY.includes(name)) return (self, args) => refuseTwins(self, args.slice(0, 1))
  if (Object.hasOwn(BY_PATH, name)) return (self, args) => refuseTwins(self, args.slice(0, args.length - BY_PATH[name]))
  if (yieldsToKey || !/^\w+$/.test(name)) return undefined
  const key = intern(name)
  return (self, args) => {
    if (args.length === 0 && (self as GabRecord).has(key))
      throw mismatch(`is a builtin, which hides that key of ${brief(self)}`, `read the key with .(${name}:)`)
  }
}

function refuseForKeyed(name: string): Guard {
  return (self, args) => {
    if (args.length === 0 && isKeyed(self))
      throw mismatch(
        `is a builtin, and no key of ${brief(self)}`,
        `for a key that may be missing, write .get(${name}:)`,
      )
  }
}

function refuseFractions(self: Value, [other]: readonly Value[]): void {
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
