// A whole number that is written with more digits than a number keeps.

import { textAt } from '../../base/source.js'
import { keepsDigits, LOST_DIGITS_HINT } from '../../values/numbers.js'
import { shorten } from '../../values/show.js'
import type { SyntaxRule } from '../rule.js'

export const lostDigits: SyntaxRule = {
  *term(term) {
    if (term.kind !== 'constant' || typeof term.value !== 'number' || Number.isSafeInteger(term.value)) return
    const digits = textAt(term.span).replace('-', '')
    if (!/^(\d+|0x[\da-f]+)$/i.test(digits)) return
    if (Number.isFinite(term.value) && keepsDigits(Math.abs(term.value), BigInt(digits))) return
    yield {
      code: 'lost-digits',
      span: term.span,
      message: `a number cannot keep all these digits, and this one is ${term.value}`,
      hint: `write an id as a string, '${shorten(textAt(term.span), 60)}'; ${LOST_DIGITS_HINT}`,
    }
  },
}
