// `then(…).else(…)` or `and(…).or(…)` whose first branch is falsy, so that both branches are taken.

import { ERR, FALSE, NIL, NONE, type Message } from '../../values/message.js'
import type { TypeRule } from '../rule.js'
import { ANYTHING, firstType, type AbstractType } from '../types/abstract-type.js'
import type { Call } from '../types/call.js'

export const falsyThen: TypeRule = {
  builtinSend(call) {
    const { name, previous } = call
    const isPair = (previous?.name === 'then' && name === 'else') || (previous?.name === 'and' && name === 'or')
    if (!isPair) return undefined
    const [first, second] = [answerOfBranch(previous), answerOfBranch(call)]
    const isFalsy = first.value !== undefined && [FALSE, NIL, NONE, ERR].includes(first.value as Message)
    const mayBeFalse = name === 'else' && first.kind === 'boolean' && first.value === undefined
    // To take both branches does no harm if they answer the same.
    const areAlike = second.value !== undefined && second.value === (first.value ?? FALSE)
    if ((!isFalsy && !mayBeFalse) || areAlike) return undefined
    return {
      code: 'falsy-then',
      span: previous.send.span,
      message: `${name}: is sent to what ${previous.name}: answers, which ${isFalsy ? 'is' : 'may be'} falsy, and then both are taken`,
      hint: `${ifHint(previous.subject)}${first.kind === 'boolean' ? ', or combine conditions with &, | and .!' : ''}`,
    }
  },
}

export function ifHint(subject: string): string {
  return `to take just one branch, write ${subject}.if(() => …, () => …)`
}

function answerOfBranch({ name, written }: Call): AbstractType {
  if (name === 'and' || name === 'or') return firstType(written.at(0) ?? ANYTHING)
  return firstType(firstType(written.at(-1) ?? ANYTHING).answer ?? ANYTHING)
}
