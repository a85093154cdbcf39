// A message that nothing answers, or one with arguments that at best reads a key.

import { FOREIGN_MESSAGES, suggestBlock, suggestSpace } from '../../hints/habits.js'
import { suggestModule } from '../../hints/library.js'
import { explainMiss } from '../../hints/misses.js'
import { nearest } from '../../hints/spelling.js'
import type { Term } from '../../resolver/tree.js'
import type { Message } from '../../values/message.js'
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
    const hint = type
      ? undefined
      : (FOREIGN_MESSAGES.get(name) ??
        suggestModule(name) ??
        suggestMessage(name, context, context.definitions.messages()))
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

function hintFor({ send, name, receiver }: Call, context: RuleContext): string | undefined {
  const { definitions, mayGuess } = context
  if (receiver.kind === 'boolean' && '<=>='.includes(name))
    return 'put each comparison in parentheses: (a < x) & (x < b)'
  const example = mayGuess && receiver.kind !== 'record' ? exampleOf(receiver) : undefined
  const module = context.mayDefine(send.message) ? undefined : suggestModule(name, receiver.kind === 'date')
  const known = module ?? FOREIGN_MESSAGES.get(name) ?? suggestSpace(name) ?? suggestBlock(name)
  const explained = known ?? (example === undefined ? undefined : explainMiss(example, send.message, definitions))
  return explained ?? suggestMessage(name, context, [])
}

/** The nearest of `others`, and of what the source and its modules define. */
function suggestMessage(name: string, { own, mayGuess }: RuleContext, others: Iterable<Message>): string | undefined {
  const messages = mayGuess ? [...own.places.keys(), ...own.imported, ...own.described.keys(), ...others] : []
  const guess = nearest(
    name,
    messages.map((each) => each.name),
  )
  return guess && `did you mean ${guess}:?`
}
