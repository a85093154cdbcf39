// What every value answers. A record's own key of the same name comes first.

import { after, afterWork } from '../runtime/continuation.js'
import { firstOf, type Result } from '../runtime/machine.js'
import { ask } from '../runtime/send.js'
import { comparing, equal } from '../values/equality.js'
import { aNumber } from '../values/long-integer.js'
import { bool, intern, isTruthy, NIL } from '../values/message.js'
import { takes } from '../values/parameters.js'
import { GabRecord, listOf } from '../values/record/record.js'
import { asText, isContainer } from '../values/show.js'
import { typeOf, types } from '../values/types.js'
import { kindOf, type Value } from '../values/value.js'
import { define, PURE, PURE_FALLBACK, variadic } from './define.js'
import { aType } from './messages.js'
import { withTexts } from './scalars/printing.js'
import { refuseMissingKey, refuseNearlyEqual } from './strict.js'

export const EQUALS = intern('==')

export const generalBuiltins = define(types.any, PURE, {
  /** Numbers, strings, binaries, messages, shapes and records compare by value; the rest by identity. `nan` equals nothing, but finds itself as a key. */
  '==(other) => boolean': {
    guards: { '0.3': refuseNearlyEqual },
    betweenNumbers: (a, b) => bool(a === b),
    body: takes([types.any], (self: Value, other) => whetherEqual(self, other, bool)),
  },
  /** A record's shape, a message itself, or else a name such as `Numbers.t`. */
  '? => type': (self) => typeOf(self),
  /** Whether `type` is the value's own type, or its kind. */
  'is(type) => boolean': takes([aType], (self, type) => bool(isOfType(self, type))),
  /** Whether it is a record. Lists are. */
  'is\\record => boolean': (self) => bool(types.record.test(self)),
  /** Whether it is a number. */
  'is\\number => boolean': (self) => bool(aNumber.test(self)),
  /** Whether it is a block. */
  'is\\block => boolean': (self) => bool(types.block.test(self)),
  /** A string as it is, a message's name, and anything else as it is shown. */
  'to\\string to\\s => string': (self) => (isContainer(self) ? withTexts([self], ([text]) => text) : asText(self)),

  /** The receiver alone, which drops the rest of a tuple. */
  'self => self': (self) => self,
  /** The first argument, so the second value of a tuple. It is no list's first item. */
  'first(values*) => value': { guards: { '0.2': refuseMissingKey }, body: (_self: Value, first: Value = NIL) => first },
  /** The second argument. */
  'second(values*) => value': {
    guards: { '0.2': refuseMissingKey },
    body: (_self: Value, _first?: Value, second: Value = NIL) => second,
  },
  /** A list of the arguments. */
  'all(values*) => list': { guards: { '0.2': refuseMissingKey }, body: variadic((_self, args) => listOf(args)) },
  /** `[self value]`, or `[value]` for `nil:`. */
  'cons(value) => list': takes([types.any], (self, value) => listOf(self === NIL ? [value] : [self, value])),
})

export const inequalityBuiltins = define(types.any, PURE_FALLBACK, {
  /** The opposite of `==`. @ours */
  '!=(other) => boolean': takes([types.any], (self, other) =>
    after(ask(self, EQUALS, [other]), (answer) => bool(!isTruthy(firstOf(answer)))),
  ),
})

/** A record's shape is worked out only if it might match. */
function isOfType(value: Value, type: Value): boolean {
  if (type === (aNumber.test(value) ? aNumber : types[kindOf(value)]).name) return true
  if (types.record.test(value) && !(types.shape.test(type) && type.size === value.size)) return false
  return type === typeOf(value)
}

/** Goes on with whether the two are `==`. */
function whetherEqual(a: Value, b: Value, next: (isEqual: boolean) => Result): Result {
  const areRecords = a instanceof GabRecord && b instanceof GabRecord
  return areRecords ? afterWork(comparing(a, b, false), next) : next(equal(a, b))
}
