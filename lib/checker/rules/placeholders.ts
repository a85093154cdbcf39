// `sprintf` and its like with more or fewer arguments than the string has placeholders.

import { counted } from '../../builtins/scalars/printing.js'
import type { TypeRule } from '../rule.js'

const LONGEST_TEMPLATE = 10_000

export const placeholders: TypeRule = {
  builtinSend({ send, name, receiver: { value: template }, args }) {
    if (!/^(sprintf|printf|panicf)$/.test(name) || args.isOpen) return undefined
    if (typeof template !== 'string' || template.length > LONGEST_TEMPLATE) return undefined
    const [wanted, count] = [template.split('$').length - 1, args.values.length]
    if (wanted === count) return undefined
    return {
      code: count < wanted ? 'too-few-arguments' : 'too-many-arguments',
      span: send.span,
      message: `the string has ${counted(wanted, 'placeholder')}, but ${name}: gets ${counted(count, 'argument')}`,
      hint: `each $ takes one value, as in '$ of $'.${name}(a, b); for a dollar sign, pass '$'`,
    }
  },
}
