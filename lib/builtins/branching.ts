// Branching, and the results that start with a status.

import { mismatch, panic } from '../base/errors.js'
import { call, tailCall } from '../runtime/calls.js'
import { resumable, type Steps } from '../runtime/continuation.js'
import { append, many, type Result } from '../runtime/machine.js'
import { ask } from '../runtime/send.js'
import { Block } from '../values/handles.js'
import { bool, ERR, FALSE, intern, isTruthy, NIL, NONE, OK, TRUE } from '../values/message.js'
import { check, parameter, takes } from '../values/parameters.js'
import type { GabRecord } from '../values/record/record.js'
import { brief, shorten } from '../values/show.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { define, endingInBlock, PURE, PURE_FALLBACK, unlessMissingKey, variadic } from './define.js'
import { EQUALS } from './general.js'
import { Options, Results } from './names.js'
import { refuseMissingKey } from './strict.js'

const ELSE = intern('else')
const aBoolean = {
  ...parameter('true: or false:', (value) => value === TRUE || value === FALSE),
  hint: 'operators go left to right, so put each comparison in parentheses: (a > 1) & (a < 9)',
}

export const branchingBuiltins = [
  ...define(types.any, unlessMissingKey(types.any), {
    /** Takes just one branch: `yes` if the receiver is truthy, and otherwise `no`. A block is called with the values after the receiver, or with the receiver if there are none. Any other branch is the answer. @ours */
    'if(values* yes no) => values*': variadic(choose),
  }),

  ...define(types.any, PURE, {
    /** Calls `f` if the receiver is truthy, and otherwise passes all on. */
    'then(values* f(values*)) => answer | self values*': endingInBlock((self, args, block) =>
      isTruthy(self) ? tailCall(block, args) : many(append([self], args)),
    ),
    /** Calls `f` if the receiver is falsy, and otherwise passes all on. */
    'else(values* f(values*)) => answer | self values*': endingInBlock((self, args, block) =>
      isTruthy(self) ? many(append([self], args)) : tailCall(block, args),
    ),
    /** The arguments if the receiver is truthy. */
    'and(values*) => values* | self': variadic((self, args) => (isTruthy(self) ? many(args) : self)),
    /** The arguments if the receiver is falsy. `err:` answers only the last, dropping its reason. */
    'or(values*) => self | values*': variadic((self, args) =>
      isTruthy(self) ? self : many(self === ERR ? args.slice(-1) : args),
    ),
    /** Whether the receiver is falsy. */
    '! => boolean': (self) => bool(!isTruthy(self)),
    /** For `{ test value … else: value }`, the value of the first test that the receiver passes, or `nil:`. A test or a value that is a block is called with the receiver. Any other test is compared with `==`. */
    'cond(cases) => values*': takes([types.record], (self, cases) => resumable(pickCase(self, cases))),

    /** Whether the receiver is `ok:`. */
    'ok(values*) => boolean': { guards: { '0.2': refuseMissingKey }, body: (self: Value) => bool(self === OK) },
    /** A truthy value as a result. */
    'to\\option(values*) => ok: self values* | none:': variadic((self, args) =>
      isTruthy(self) ? many(append([OK, self], args)) : NONE,
    ),
    /** The same, with `err:` for a falsy one. */
    'to\\result(values*) => ok: self values* | err:': variadic((self, args) =>
      isTruthy(self) ? many(append([OK, self], args)) : ERR,
    ),
    /** What follows `ok:`, and otherwise `default`. */
    'unwrap_or(values* default) => values* | default': variadic((self, args) => {
      const fallback = check(types.any, args.at(-1), 'its last argument')
      if (self !== OK) return fallback
      return args.length === 2 ? args[0] : many(args.slice(0, -1))
    }),
    /** What follows `ok:`. Anything else panics. */
    'unwrap(values*) => values*': variadic((self, args) => {
      if (self === OK) return many(args)
      const shown = [self, ...args.slice(0, 5)].map((value) => brief(value, 200))
      throw panic(`unwrap: expected ok:, but got (${shown.join(', ')}${args.length > 5 ? ', …' : ''})`)
    }),
    /** Panics with `text` if the receiver is falsy. */
    'assert(values* text?) => self': variadic((self, args) => {
      if (isTruthy(self)) return self
      const text = args.at(-1) ?? 'assertion failed'
      throw panic(typeof text === 'string' ? shorten(text) : brief(text))
    }),
  }),

  ...define(aBoolean, PURE_FALLBACK, {
    /** Whether just one of two booleans is `true:`. @ours */
    'xor(other) => boolean': takes([aBoolean], (self, other) => bool(self !== other)),
  }),

  ...define(Options, PURE_FALLBACK, {
    /** The values as a result, if `test` is truthy. */
    'make(test values*) => ok: values* | none:': variadic((_self, [test = NIL, ...values]) =>
      isTruthy(test) ? many(append([OK], values)) : NONE,
    ),
  }),
  ...define(Results, PURE_FALLBACK, {
    /** The values after `ok:` if `test` is truthy, and otherwise after `err:`. */
    'make(test values*) => ok: values* | err: values*': variadic((_self, [test = NIL, ...values]) =>
      many(append([isTruthy(test) ? OK : ERR], values)),
    ),
  }),

  ...[TRUE, FALSE].flatMap((boolean) =>
    define(boolean, PURE, {
      /** And, between `true:` and `false:`. */
      '&(other) => boolean': takes([aBoolean], (self, other) => bool(self === TRUE && other === TRUE)),
      /** Or, between `true:` and `false:`. */
      '|(other) => boolean': takes([aBoolean], (self, other) => bool(self === TRUE || other === TRUE)),
    }),
  ),
]

function choose(subject: Value, args: readonly Value[]): Result {
  if (args.length < 2)
    throw mismatch(`needs two branches, but got ${args.length}`, 'for one branch, write condition.then(() => …)')
  const branch = args[args.length - (isTruthy(subject) ? 2 : 1)]
  return branch instanceof Block ? tailCall(branch, args.length > 2 ? args.slice(0, -2) : [subject]) : branch
}

function* pickCase(subject: Value, cases: GabRecord): Steps {
  let picked = cases.get(ELSE) ?? NIL
  for (const [test, value] of cases) {
    if (test === ELSE) continue
    const [passes = NIL] = yield test instanceof Block ? call(test, subject) : ask(subject, EQUALS, [test])
    if (!isTruthy(passes)) continue
    picked = value
    break
  }
  return picked instanceof Block ? tailCall(picked, [subject]) : picked
}
