// `%` on a number with a fraction, which it drops.

import type { TypeRule } from '../rule.js'
import { quoted } from '../syntax.js'
import { firstType, type AbstractType } from '../types/abstract-type.js'

export const fraction: TypeRule = {
  builtinSend({ name, send, subject, receiver, args }) {
    if (name !== '%' || ![receiver, firstType(args)].some(hasFraction)) return undefined
    return {
      code: 'fraction',
      span: send.span,
      message: '% drops the fractions of both sides first',
      hint: `write ${subject}.mod(${send.argument ? quoted(send.argument.span) : 'y'})`,
    }
  },
}

function hasFraction({ value, example }: AbstractType): boolean {
  const number = value ?? example
  return typeof number === 'number' && !Number.isInteger(number)
}
