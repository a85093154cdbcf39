// `then` and `else` with a block literal. While their builtin definitions stand, the block is never
// made: its body is compiled against the enclosing frame and runs right there. If something else is
// to get the block, it is made after all, from a copy of that frame.

import { allocate, SIZE, spend } from '../base/meter.js'
import { Closure, CLOSURE_SLOT, FIRST_LOCAL_SLOT, SELF_SLOT, type Frame, type Node } from '../runtime/blocks.js'
import { runFrame } from '../runtime/calls.js'
import type { Selector, Site } from '../runtime/dispatch.js'
import { machine, many, TAIL, type Result } from '../runtime/machine.js'
import { bind } from '../runtime/pattern.js'
import { SHORT_CUTS } from '../runtime/short-cuts.js'
import { Box } from '../values/box.js'
import { FALSE, isTruthy, Message, NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import { makeCode, type BlockParts } from './blocks.js'
import { composite, evaluate, type Expression } from './expression.js'
import { Gatherer } from './gatherer.js'
import { sendTuple } from './sends.js'

export interface Branch extends BlockParts {
  /** Set if the body reads `self`, which is the block: then the block must always be made. */
  readonly selfSlot: number | undefined
  readonly nodes: number
}

export function isBranching(message: Message): boolean {
  return SHORT_CUTS.branches.some((name) => name === message.name)
}

/** One `then` or `else` send, ready to be given what stands on its left. */
export class Arm {
  readonly selector: Selector
  readonly isThen: boolean
  readonly body: Expression
  /** Whether the body can run with nothing bound for it. */
  readonly isBare: boolean
  private readonly makeBlock: (frame: Frame) => Closure

  constructor(
    private readonly site: Site,
    private readonly branch: Branch,
  ) {
    this.selector = site.selector
    this.isThen = site.selector.message.name === 'then'
    // A body of one node is a name or a constant, and cannot end in a call.
    this.body =
      site.isTail || branch.nodes <= 1
        ? branch.body
        : composite(finishingTailCalls(site, branch.body.run), [branch.body])
    this.isBare = branch.selfSlot === undefined && branch.parameters.slots.length === 0
    this.makeBlock = blockMaker(branch)
  }

  /** The general case: any values on the left, and any definition. */
  readonly send = (values: readonly Value[], frame: Frame): Result => {
    const subject = values[0]
    if (!this.runsInPlaceFor(subject)) return sendTuple(this.site, [...values, this.makeBlock(frame)])
    if (isTruthy(subject) !== this.isThen) return many(values)
    bind(this.branch.parameters, frame, values, 1)
    return this.body.run(frame)
  }

  private runsInPlaceFor(subject: Value | undefined): boolean {
    if (subject === undefined || this.branch.selfSlot !== undefined) return false
    if (subject instanceof Message && this.selector.builtinForMessages) return true
    return !(subject instanceof Box && subject.isUndecided) && this.selector.isBuiltinFor(subject)
  }
}

/** `subject.then(…)` or `subject.else(…)`. */
export function branchExpression(subject: Expression, arm: Arm): Expression {
  const general = new Gatherer([subject], arm.send)
  const { selector, isThen, isBare, body } = arm
  return composite(
    (frame) => {
      const value = evaluate(subject, frame)
      if (isBare && value instanceof Message && selector.builtinForMessages)
        return isTruthy(value) === isThen ? evaluate(body, frame) : value
      return general.only(value, frame)
    },
    [subject, composite(body.run, [body])],
  )
}

/** `subject.then(…).else(…)`: for a boolean, one closure does both sends. */
export function eitherExpression(subject: Expression, first: Arm, second: Arm): Expression {
  const firstOnly = branchExpression(subject, first)
  if (!first.isThen || second.isThen || !first.isBare || !second.isBare) return branchExpression(firstOnly, second)

  const generalThen = new Gatherer([subject], first.send)
  const generalElse = new Gatherer([firstOnly], second.send)
  const { selector: thenSelector, body: thenBody } = first
  const { selector: elseSelector, body: elseBody } = second
  return composite(
    (frame) => {
      const value = evaluate(subject, frame)
      let answer: Result
      if (!(value instanceof Message && thenSelector.builtinForMessages && elseSelector.builtinForMessages))
        answer = generalThen.only(value, frame)
      else if (value === FALSE) return elseBody.run(frame)
      else answer = isTruthy(value) ? evaluate(thenBody, frame) : value
      // `else` is sent to whatever `then` answered.
      return typeof answer === 'number' && elseSelector.builtinForNumbers ? answer : generalElse.only(answer, frame)
    },
    [firstOnly, composite(elseBody.run, [elseBody])],
  )
}

/** A branch is compiled as a block's body is, so it may end in a tail call even where the send is not last. */
function finishingTailCalls(site: Site, body: Node): Node {
  return (frame) => {
    const result = body(frame)
    return typeof result === 'symbol' && result === TAIL ? runFrame(site, machine.tailFrame as Frame) : result
  }
}

/** The real block captures the whole enclosing frame. Each call copies that, and fills in the branch's own slots. */
function blockMaker(branch: Branch): (frame: Frame) => Closure {
  const { slots, rest } = branch.parameters
  const run = (call: Frame): Result => {
    const frame = call[CLOSURE_SLOT].captures.slice() as Frame
    spend(frame.length >> 5)
    slots.forEach((slot, index) => (frame[slot] = call[FIRST_LOCAL_SLOT + index] ?? NIL))
    if (branch.selfSlot !== undefined) frame[branch.selfSlot] = call[SELF_SLOT]
    return branch.body.run(frame)
  }
  const parameters = { slots: slots.map((_, index) => FIRST_LOCAL_SLOT + index), rest }
  const code = makeCode(
    { ...branch, parameters, body: composite(run, [branch.body]) },
    { size: FIRST_LOCAL_SLOT + slots.length, nodes: branch.nodes },
  )
  return (frame) => {
    allocate(SIZE.block + SIZE.slot * frame.length)
    spend(frame.length >> 5)
    return new Closure(code, frame.slice())
  }
}
