// Reads the left side of `=` or `=>`. The grammar takes any operand there, so this is where the wrong ones are refused.

import type { IToken } from 'chevrotain'
import type { ExpressionCstNode, OperandCstChildren } from '../../grammar/cst.js'
import { isRestMark } from '../../grammar/lexer.js'
import type { GabError } from '../base/errors.js'
import type { Rest } from './tree.js'

export interface Targets {
  readonly names: readonly IToken[]
  readonly rest: Rest | undefined
}

type Refuse = (at: IToken, text: string, hint?: string) => GabError

const NOT_A_NAME = 'only a name, or a tuple of names, can be bound'

export function readTargets(operand: OperandCstChildren, restMark: IToken | undefined, refuse: Refuse): Targets {
  if (operand.Name) return { names: operand.Name, rest: restMark && { index: 0, mark: restMark.image } }
  const group = operand.group?.[0].children
  if (group === undefined || firstToken(operand).image !== '(') {
    throw refuse(
      firstToken(operand),
      NOT_A_NAME,
      operand.MessageLiteral && 'in a record, a value follows its key with no = between',
    )
  }

  let rest: Rest | undefined
  const names = (group.body[0].children.expression ?? []).map((expression, index) => {
    const [name, mark] = readTarget(expression, refuse)
    if (mark && rest) throw refuse(mark, 'only one name can gather the rest')
    if (mark) rest = { index, mark: mark.image }
    return name
  })
  return { names, rest }
}

function readTarget({ children }: ExpressionCstNode, refuse: Refuse): [name: IToken, restMark?: IToken] {
  const operand = children.operand[0].children
  if (!operand.Name || operand.binding) throw refuse(firstToken(operand), NOT_A_NAME)
  if (!children.step) return [operand.Name[0]]

  const { Operator: [mark] = [], chain } = children.step[0].children
  if (!mark || !isRestMark(mark.image) || children.step.length > 1) throw refuse(operand.Name[0], NOT_A_NAME)
  if (chain) throw refuse(mark, NOT_A_NAME, 'a rest in the middle needs a comma after it: (a b*, c)')
  return [operand.Name[0], mark]
}

export function firstToken(operand: OperandCstChildren): IToken {
  const { Name, NumberLiteral, StringLiteral, MessageLiteral, group } = operand
  return ((Name ?? NumberLiteral ?? StringLiteral ?? MessageLiteral ?? group?.[0].children.open) as IToken[])[0]
}
