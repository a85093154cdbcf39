// `x = 2`, where `x == 2` was meant.

import { eachTerm, unwrapped, type Assignment } from '../../resolver/tree.js'
import { shorten } from '../../values/show.js'
import type { TypeRule, Warning } from '../rule.js'
import { quoted } from '../syntax.js'
import { CONDITIONALS } from '../types/call.js'

export const assignmentAsValue: TypeRule = {
  /** As a condition. */
  chain({ first, sends }) {
    const term = unwrapped(first)
    const isTested =
      term.kind === 'assignment' && term.value.kind === 'constant' && CONDITIONALS.has(sends[0].message.name)
    return isTested ? warningFor(term) : undefined
  },

  /** As an answer, if the name has a value already and the new one is not made of that. */
  answer(answer, context) {
    const term = unwrapped(answer)
    if (term.kind !== 'assignment' || term.variables.length !== 1) return undefined
    const [{ name, previous }] = term.variables
    let isUpdate = term.value.kind === 'block'
    eachTerm([term.value], (part) => (isUpdate ||= part.kind === 'name' && part.variable.name === name))
    return (previous || context.isGiven(name)) && !isUpdate ? warningFor(term) : undefined
  },
}

function warningFor({ span, variables, value }: Assignment): Warning {
  const name = shorten(variables[0]?.name ?? '', 60)
  return {
    code: 'assignment-as-value',
    span,
    message: `this binds ${name}: it does not compare`,
    hint: `to compare, write ${name} == ${quoted(value.span)}`,
  }
}
