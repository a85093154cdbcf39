// What every value answers. A record's own key of the same name comes first.

import { panic } from '../base/errors.js'
import { call, tailCall } from '../runtime/calls.js'
import { append, many } from '../runtime/machine.js'
import { resumable, type Steps } from '../runtime/pending.js'
import { equal } from '../values/equality.js'
import { Block } from '../values/handles.js'
import { bool, ERR, FALSE, intern, isTruthy, NIL, NONE, OK, TRUE } from '../values/message.js'
import { check, parameter, takes } from '../values/parameters.js'
import { listOf, type GabRecord } from '../values/record.js'
import { asText, brief, shorten } from '../values/show.js'
import { typeOf, types } from '../values/types.js'
import { kindOf, type Value } from '../values/value.js'
import { define, endingInBlock, variadic } from './define.js'
import { aType } from './messages.js'

const ELSE = intern('else')
const aBoolean = {
  ...parameter('true: or false:', (value) => value === TRUE || value === FALSE),
  hint: 'operators go left to right, so put each comparison in parentheses: (a > 1) & (a < 9)',
}

export const generalBuiltins = [
  ...define(types.any, {
    '==': takes([types.any], (self, other) => bool(equal(self, other))),
    '?': (self) => typeOf(self),
    is: takes([aType], (self, type) => bool(isOfType(self, type))),
    'is\\record': (self) => bool(types.record.test(self)),
    'is\\number': (self) => bool(types.number.test(self)),
    'is\\block': (self) => bool(types.block.test(self)),
    'to\\string': asText,
    'to\\s': asText,

    self: (self) => self,
    first: (_self, first = NIL) => first,
    second: (_self, _first, second = NIL) => second,
    all: variadic((_self, args) => listOf(args)),
    cons: takes([types.any], (self, value) => listOf(self === NIL ? [value] : [self, value])),

    then: endingInBlock((self, args, block) => (isTruthy(self) ? tailCall(block, args) : many(append([self], args)))),
    else: endingInBlock((self, args, block) => (isTruthy(self) ? many(append([self], args)) : tailCall(block, args))),
    and: variadic((self, args) => (isTruthy(self) ? many(args) : self)),
    or: variadic((self, args) => (isTruthy(self) ? self : many(self === ERR ? args.slice(-1) : args))),
    '!': (self) => bool(!isTruthy(self)),
    cond: takes([types.record], (self, cases) => resumable(pickCase(self, cases))),

    ok: (self) => bool(self === OK),
    'to\\option': variadic((self, args) => (isTruthy(self) ? many(append([OK, self], args)) : NONE)),
    'to\\result': variadic((self, args) => (isTruthy(self) ? many(append([OK, self], args)) : ERR)),
    unwrap_or: variadic((self, args) => {
      const fallback = check(types.any, args.at(-1), 'its last argument')
      return self === OK ? many(args.slice(0, -1)) : fallback
    }),
    unwrap: variadic((self, args) => {
      if (self === OK) return many(args)
      const shown = [self, ...args.slice(0, 5)].map((value) => brief(value, 200))
      throw panic(`unwrap: expected ok:, but got (${shown.join(', ')}${args.length > 5 ? ', …' : ''})`)
    }),
    /** The text is the last argument, so that `(err: why).assert 'text'` works too. */
    assert: variadic((self, args) => {
      if (isTruthy(self)) return self
      const text = args.at(-1) ?? 'assertion failed'
      throw panic(typeof text === 'string' ? shorten(text) : brief(text))
    }),
  }),

  ...[TRUE, FALSE].flatMap((boolean) =>
    define(boolean, {
      '&': takes([aBoolean], (self, other) => bool(self === TRUE && other === TRUE)),
      '|': takes([aBoolean], (self, other) => bool(self === TRUE || other === TRUE)),
    }),
  ),
]

/** A record's shape is worked out only if it might match. */
function isOfType(value: Value, type: Value): boolean {
  if (type === types[kindOf(value)].name) return true
  if (types.record.test(value) && !(types.shape.test(type) && type.size === value.size)) return false
  return type === typeOf(value)
}

function* pickCase(subject: Value, cases: GabRecord): Steps {
  let picked = cases.get(ELSE) ?? NIL
  for (const [test, value] of cases) {
    if (test === ELSE) continue
    const [likes = NIL] = yield call(check(types.block, test, 'each test'), subject)
    if (!isTruthy(likes)) continue
    picked = value
    break
  }
  return picked instanceof Block ? tailCall(picked, [subject]) : picked
}
