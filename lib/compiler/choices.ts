// The intrinsic for `if`, where each of its two branches is a block literal, a name or a constant. A block literal runs
// in the enclosing frame, as one after `then` does: see branches.ts.

import type { Frame } from '../runtime/blocks.js'
import type { CallSite } from '../runtime/call-site.js'
import type { Result } from '../runtime/machine.js'
import { bind } from '../runtime/pattern.js'
import { Block } from '../values/handles.js'
import { FALSE, isTruthy, TRUE } from '../values/message.js'
import type { Value } from '../values/value.js'
import { bindsOk, blockMaker, bodyAt, findsBuiltin, type BranchBlock } from './branches.js'
import { composite, evaluate, Expression } from './expression.js'
import { sendTuple } from './sends.js'
import { TupleEvaluator } from './tuple-evaluator.js'

/** One of the two branches. */
export class Arm {
  /** Set if it is a block literal. */
  readonly literal: BranchBlock | undefined
  /** The literal's body, or the name or constant. */
  readonly body: Expression
  /** Whether to evaluate `body` is always all there is to do: it needs no parameter bound, and is no block to call. */
  readonly isBare: boolean
  /** Gives it as an argument, for when `if` is sent after all. */
  readonly asArgument: (frame: Frame) => Value

  constructor(site: CallSite, branch: BranchBlock | Expression) {
    if (branch instanceof Expression) {
      this.body = branch
      this.isBare = branch.constant !== undefined && !(branch.constant instanceof Block)
      this.asArgument = branch.run as (frame: Frame) => Value
    } else {
      this.literal = branch
      this.body = bodyAt(site, branch)
      this.isBare = branch.parameters.slots.length === 0
      this.asArgument = blockMaker(branch)
    }
  }
}

/** One `if` send, ready to be given what stands on its left. */
export class InlineChoice {
  readonly yes: Arm
  readonly no: Arm

  constructor(
    readonly site: CallSite,
    [yes, no]: readonly (BranchBlock | Expression)[],
  ) {
    this.yes = new Arm(site, yes)
    this.no = new Arm(site, no)
  }

  /** The general case: any values on the left, and any definition. */
  readonly send = (values: readonly Value[], frame: Frame): Result => {
    const { site, yes, no } = this
    if (values.length > 0 && findsBuiltin(site.selector, values[0])) {
      const { literal, body } = isTruthy(values[0]) ? yes : no
      if (literal) bind(literal.parameters, frame, values, values.length > 1 ? 1 : 0)
      const result = evaluate(body, frame)
      // A name may hold a block, which the builtin is left to call.
      if (literal || !(result instanceof Block)) return result
    }
    return sendTuple(site, [...values, yes.asArgument(frame), no.asArgument(frame)])
  }
}

/** `subject.if(…, …)`. */
export function choiceExpression(subject: Expression, inline: InlineChoice): Expression {
  const general = new TupleEvaluator([subject], inline.send)
  const { selector } = inline.site
  const { yes, no } = inline
  // Each branch has a call of its own, and is read from a constant, which lets the engine inline it.
  const { body: yesBody, isBare: isYesBare } = yes
  const { body: noBody, isBare: isNoBare } = no
  const yesParameters = yes.literal?.parameters
  return composite(
    (frame) => {
      const value = evaluate(subject, frame)
      if (!selector.builtinForMessages) return general.only(value, frame)
      if (typeof value !== 'object')
        return typeof value === 'symbol' && yesParameters && bindsOk(value, yesParameters, frame)
          ? evaluate(yesBody, frame)
          : general.only(value, frame)
      if (value === FALSE && isNoBare) return evaluate(noBody, frame)
      if (value === TRUE && isYesBare) return evaluate(yesBody, frame)
      const arm = value === TRUE ? yes : value === FALSE ? no : undefined
      const named = arm && !arm.literal ? evaluate(arm.body, frame) : undefined
      if (named !== undefined && !(named instanceof Block)) return named
      return general.only(value, frame)
    },
    [subject, yes.body, no.body],
    { kind: 'choice', inline, general },
  )
}
