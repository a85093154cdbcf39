// `take` and `zip`, which do something else with lists in most other languages.

import { GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'
import type { AssertionRule } from '../rule.js'
import { onlyArgument, quoted, subjectOf } from '../syntax.js'

const hasItems = (value: Value): boolean => value instanceof GabRecord && value.isList && value.size > 0

export const listHabits: AssertionRule = {
  *send({ send, chain, flat, index }, { usage }) {
    const { message, span } = send
    const argument = message.name === 'take' || message.name === 'zip' ? onlyArgument(send) : undefined
    if (!argument) return
    const [subject, text] = [subjectOf(chain, send), quoted(argument.span)]
    const common = { about: message, refuses: hasItems, code: 'habit', span } as const
    const next = flat.sends.at(index + 1)
    // A source that uses the value which `take` answers second knows what it does.
    const usesValue = next ? /^(first|all)$/.test(next.message.name) : usage.assignmentOf(chain)?.variables.at(1)
    if (message.name === 'take' && !usesValue)
      yield {
        ...common,
        on: send,
        message: 'take: removes one key, and answers the rest and its value',
        hint: `for the first items, write ${subject}.slice(${text})`,
      }
    if (message.name === 'zip' && !(argument.kind === 'group' && argument.items.length === 0))
      yield {
        ...common,
        on: argument,
        message: 'zip: makes a record, and its argument is what to start from',
        hint: `for pairs, write [${subject}, ${text}].transpose`,
      }
  },
}
