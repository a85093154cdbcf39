// Tests of `cond` that are compared with the receiver, and cannot be meant to be: a comparison, where a block was
// meant, or constants of another kind.

import { EQUALS } from '../../builtins/general.js'
import { unwrapped, type Term } from '../../resolver/tree.js'
import { CALL } from '../../runtime/calls.js'
import { intern } from '../../values/message.js'
import type { TypeRule, Warning } from '../rule.js'
import { quoted } from '../syntax.js'
import { describeType } from '../types/abstract-type.js'
import type { Call } from '../types/call.js'
import { typeOfValue } from '../types/of-values.js'
import { areApart, conversionHint } from './never-equal.js'

export const firstCondTest: TypeRule = {
  builtinSend: (call) => comparisonAmong(testsOf(call).slice(0, 1), call),
}

export const condTests: TypeRule = {
  builtinSend(call, context) {
    if (context.mayDefine(EQUALS) || context.definitions.selector(EQUALS).version > 0) return undefined
    const { receiver } = call
    const tests = testsOf(call).filter((test) => test.kind !== 'constant' || test.value !== intern('else'))
    const types = tests.map((test) => (test.kind === 'constant' ? typeOfValue(test.value) : {}))
    if (types.length === 0 || !types.every((type) => areApart(receiver, type))) return comparisonAmong(tests, call)
    return {
      code: 'never-equal',
      span: tests[0].span,
      message: `${describeType(receiver)} never equals ${describeType(types[0])}`,
      hint: conversionHint(receiver, types[0]),
    }
  },
}

function testsOf({ name, terms: [cases], written }: Call): Term[] {
  if (name !== 'cond' || cases?.kind !== 'group' || cases.bracket !== '{' || written.length !== 1) return []
  return cases.items.filter((_, index) => index % 2 === 0).map(unwrapped)
}

/** Not even `true:.cond { … }` can take comparisons: as keys of one record, those that answer alike replace each other. */
function comparisonAmong(tests: readonly Term[], { subject }: Call): Warning | undefined {
  const comparison = tests.find(isComparison)
  if (!comparison) return undefined
  return {
    code: 'wrong-kind',
    span: comparison.span,
    message: `this is worked out first, and cond: compares its answer with ${subject}`,
    hint: `write (_ => ${quoted(comparison.span)})`,
  }
}

function isComparison(term: Term): boolean {
  if (term.kind !== 'chain' || term.sends.some(({ message }) => message === CALL)) return false
  return term.sends.some(({ isOperator, message }) => isOperator && /^[<>=!]=?$/.test(message.name))
}
