// A comparison as a test of `cond`, where a block was meant.

import { unwrapped } from '../../resolver/tree.js'
import { CALL } from '../../runtime/calls.js'
import type { TypeRule } from '../rule.js'
import { quoted } from '../syntax.js'

export const condTests: TypeRule = {
  builtinSend({ name, terms: [cases], written }) {
    if (name !== 'cond' || cases?.kind !== 'group' || cases.bracket !== '{' || written.length !== 1) return undefined
    const [first] = cases.items.map(unwrapped)
    if (first?.kind !== 'chain' || first.sends.some(({ message }) => message === CALL)) return undefined
    if (!first.sends.some(({ isOperator, message }) => isOperator && /^[<>=!]=?$/.test(message.name))) return undefined
    return {
      code: 'wrong-kind',
      span: first.span,
      message: 'each test of cond: is a block',
      hint: `write (_ => ${quoted(first.span)})`,
    }
  },
}
