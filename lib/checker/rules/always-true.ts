// A condition that is never falsy, such as a number or a list. Only `false:`, `nil:`, `none:` and `err:` are.

import type { TypeRule } from '../rule.js'
import { quoted } from '../syntax.js'
import { ANYTHING, describeType, firstType, UNKNOWN, type TypeKind } from '../types/abstract-type.js'
import { CONDITIONALS } from '../types/call.js'

/** These go by whether their block's answer is truthy. */
export const TESTING = new Set(['filter', 'skip', 'any', 'every', 'find', 'count'])

const ALWAYS_TRUE = new Set<TypeKind | undefined>(['number', 'string', 'list', 'record', 'block'])

export const alwaysTrue: TypeRule = {
  builtinSend({ name, send, receiver, args, comparison, subject }) {
    const answered = firstType(args.values.at(-1)?.answer ?? ANYTHING)
    const { kind, example } = TESTING.has(name) ? answered : CONDITIONALS.has(name) ? receiver : UNKNOWN
    if (!ALWAYS_TRUE.has(kind)) return undefined
    if (comparison && ['if', 'then', 'else', 'and'].includes(name)) {
      return {
        code: 'precedence',
        span: send.span,
        message: `a named send binds tighter, so ${name}: goes to ${subject} alone`,
        hint: `write (${quoted(comparison)} ${subject}).${name}(…)`,
      }
    }
    // A value from the sample may be `nil:` in other data.
    if (example !== undefined || name === '&' || name === '|') return undefined
    const hint =
      kind === 'number'
        ? 'compare it, in parentheses: (n != 0)'
        : kind === 'block'
          ? 'call it: f.()'
          : 'ask value.is\\empty'
    return { code: 'always-true', span: send.span, message: `${describeType({ kind })} is always truthy`, hint }
  },
}
