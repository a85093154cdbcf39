// Instances of the classes that the host has exposed with a key, by which they are equal, ordered and shown.

import { hostError, mismatch, misuse } from '../base/errors.js'
import { fold, Fork } from '../base/fold.js'
import { define, PURE_FALLBACK, type BuiltinBody } from '../builtins/define.js'
import { machine } from '../runtime/machine.js'
import { compareText } from '../text/search.js'
import { Box } from '../values/box.js'
import { ForeignType, KeyedBox, opaqueBox } from '../values/foreign.js'
import { bool } from '../values/message.js'
import { parameter, takes } from '../values/parameters.js'
import { GabRecord, recordOf } from '../values/record/record.js'
import { brief } from '../values/show.js'
import type { Value } from '../values/value.js'

const anInstance = parameter<KeyedBox>('an instance with a key', (value) => value instanceof KeyedBox)

const compared = (holds: (order: number) => boolean): BuiltinBody<KeyedBox> =>
  takes([anInstance], (self, other) => bool(holds(orderOf(self, other))))

export const instanceBuiltins = define(anInstance, PURE_FALLBACK, {
  /** @unlisted Whether its key comes first. @ours */
  '<(other) => boolean': compared((order) => order < 0),
  /** @unlisted Whether its key comes first or is equal. @ours */
  '<=(other) => boolean': compared((order) => order <= 0),
  /** @unlisted Whether its key comes last. @ours */
  '>(other) => boolean': compared((order) => order > 0),
  /** @unlisted Whether its key comes last or is equal. @ours */
  '>=(other) => boolean': compared((order) => order >= 0),
})

function orderOf(a: KeyedBox, b: KeyedBox): number {
  if (a.family !== b.family || typeof a.key !== typeof b.key)
    throw mismatch(`cannot compare ${brief(a)} with ${brief(b)}, whose key is of another class or kind`)
  return typeof a.key === 'string' ? compareText(a.key, b.key as string) : a.key - (b.key as number)
}

/** The box for `instance` in the running interpreter. */
export function boxOfInstance(instance: object): Box {
  const box = opaqueBox(instance)
  const keys = machine.definitions?.instanceKeys
  const family = keys && (box.type.lineage.find((each) => keys.has(each as object)) as object | undefined)
  if (!keys || !family) return box
  let key: unknown
  try {
    key = keys.get(family)?.(instance as never)
  } catch (thrown) {
    throw hostError(thrown)
  }
  if (typeof key === 'string' || Number.isFinite(key)) return new KeyedBox(instance, key as string | number, family)
  throw misuse(
    `the key of an instance of ${box.type.className} must be a string or a finite number, but is ${key === null ? 'null' : typeof key === 'number' ? key : typeof key}`,
  )
}

/** `value` with each instance boxed anew, for one that was converted before its class had a key. */
export function withKeys(value: Value): Value {
  const rebuilt = (parts: Value[], record: GabRecord): Value => {
    const before = record.keysAndValues()
    return parts.every((part, index) => Object.is(part, before[index])) ? record : recordOf(parts)
  }
  return fold<Value, Value>(value, {
    shareAfter: 0,
    visit(part) {
      if (part instanceof GabRecord) return new Fork(part.keysAndValues(), rebuilt, part)
      const isOpaque = part instanceof Box && part.type instanceof ForeignType && part.equals === undefined
      return isOpaque && typeof part.content === 'object' ? boxOfInstance(part.content as object) : part
    },
  })
}
