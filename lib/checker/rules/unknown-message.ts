// A message that nothing answers, or one with arguments that at best reads a key.

import { LIBRARY } from '../../builtins/names.js'
import { FOREIGN_MESSAGES, suggestSpace } from '../../hints/habits.js'
import { explainMiss } from '../../hints/misses.js'
import { nearest } from '../../hints/spelling.js'
import type { Term } from '../../resolver/tree.js'
import { shorten } from '../../values/show.js'
import type { RuleContext, TypeRule } from '../rule.js'
import { isInParentheses, quoted } from '../syntax.js'
import { describeType } from '../types/abstract-type.js'
import { isMeantAsKey, type Call } from '../types/call.js'
import { exampleOf } from '../types/examples.js'
import { explainExtra } from './arguments.js'

export const unknownMessage: TypeRule = {
  unansweredSend(call, context) {
    const { send, name, receiver, subject, terms } = call
    // That is for the rule on missing keys to judge.
    if (isMeantAsKey(call)) return undefined
    const shown = shorten(name, 60)
    const hint = hintFor(call, context) ?? `see what it does answer in the manual, or define it: ${shown}: .def(…)`
    const mayBeKey = receiver.kind === 'record' && terms.length > 0 && !FOREIGN_MESSAGES.has(name)
    return {
      code: 'unknown-message',
      span: send.span,
      message: receiver.kind
        ? `${describeType(receiver)} does not answer ${name === '' ? 'a call' : `${shown}:`}`
        : `nothing defines ${shown}:`,
      hint: mayBeKey ? `${subject} has no such key or message; ${hint}` : hint,
    }
  },

  keyRead(call, context, type) {
    const { send, name, subject } = call
    if (call.terms.length === 0) return undefined
    const hint = type ? undefined : (FOREIGN_MESSAGES.get(name) ?? suggestModule(name) ?? suggestMessage(name, context))
    if (hint && isInParentheses(send))
      return { code: 'unknown-message', span: send.span, message: `nothing defines ${name}:`, hint }
    const { span } = send.argument as Term
    return {
      code: 'too-many-arguments',
      span,
      message: `this is an argument of ${name}:, and reading a key takes none`,
      hint: explainExtra(call) ?? `to call the block under that key, write ${subject}.${name}.${quoted(span)}`,
    }
  },
}

function hintFor({ send, name, receiver }: Call, { definitions, mayGuess }: RuleContext): string | undefined {
  if (receiver.kind === 'boolean' && '<=>='.includes(name))
    return 'put each comparison in parentheses: (a < x) & (x < b)'
  const example = mayGuess && receiver.kind !== 'record' ? exampleOf(receiver) : undefined
  const known = FOREIGN_MESSAGES.get(name) ?? suggestSpace(name) ?? suggestModule(name)
  return known ?? (example === undefined ? undefined : explainMiss(example, send.message, definitions))
}

function suggestMessage(name: string, { definitions, mayGuess }: RuleContext): string | undefined {
  const guess = mayGuess
    ? nearest(
        name,
        Array.from(definitions.messages(), (each) => each.name),
      )
    : undefined
  return guess && `did you mean ${guess}:?`
}

function suggestModule(name: string): string | undefined {
  const [module] = [...LIBRARY].find(([, messages]) => messages.includes(name) && name.length > 4) ?? []
  return module && module !== 'Tests' ? `that comes with a module: put '${module}'.use on a line before` : undefined
}
