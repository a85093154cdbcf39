// An `if` that is not written with two branches. Tuples flatten, so `c.if((ok: 1), (err: 2))` has four arguments.

import type { TypeRule } from '../rule.js'
import { endOf, quoted } from '../syntax.js'
import { joined } from '../types/abstract-type.js'

export const branchesOfIf: TypeRule = {
  builtinSend({ name, send, subject, terms, written }) {
    const { values, isOpen } = joined(written)
    if (name !== 'if' || terms.length === 0 || terms.length === 2) return undefined
    if (terms.length < 2 && !isOpen && values.length < 2)
      return {
        code: 'too-few-arguments',
        span: send.span,
        message: 'if: needs two branches, and takes a value from its left for the first',
        hint: `write ${subject}.if(${quoted(terms[0].span)}, nil:)`,
      }
    // Values before two branches are passed to them, if they are blocks.
    const passesValues = terms[0].kind !== 'block' && terms.slice(-2).some(({ kind }) => kind === 'block')
    const isInOneRow = send.argument?.kind === 'group' && send.argument.items.length === terms.length
    if (terms.length < 2 || (passesValues && isInOneRow)) return undefined
    return {
      code: 'too-many-arguments',
      span: { ...terms[0].span, length: endOf(terms[terms.length - 1].span) - terms[0].span.start },
      message: `if: gets ${terms.length} values, and takes the last two for its branches`,
      hint: `put a branch of several values in a block: ${subject}.if(() => (a, b), () => (c, d))`,
    }
  },
}
