// The intrinsic for `then` and `else` with a block literal.
//
// To make a closure and call it would be slow for something as common as a branch. So the literal's body is compiled
// against the frame of the enclosing block, and runs right there. That holds only while the builtin would answer. If a
// program's own `then` is to get the block, a real one is made after all, which runs in a copy of that frame.

import { allocate, SIZE, spend } from '../base/meter.js'
import { Closure, CLOSURE_SLOT, FIRST_LOCAL_SLOT, SELF_SLOT, sizeOf, type Frame } from '../runtime/blocks.js'
import type { CallSite } from '../runtime/call-site.js'
import { runFrame } from '../runtime/calls.js'
import { INTRINSICS, lacks } from '../runtime/intrinsics.js'
import { machine, many, MANY, SHORT_TUPLE, TAIL, type Result } from '../runtime/machine.js'
import { bind, type Pattern } from '../runtime/pattern.js'
import type { Selector } from '../runtime/selector.js'
import { Box } from '../values/box.js'
import { FALSE, isTruthy, Message, NIL, NONE, OK, TRUE } from '../values/message.js'
import type { Value } from '../values/value.js'
import { makePrototype, type BlockParts } from './blocks.js'
import { composite, evaluate, type Expression } from './expression.js'
import { sendTuple } from './sends.js'
import { TupleEvaluator } from './tuple-evaluator.js'

export interface BranchBlock extends BlockParts {
  /** Set if the body reads `self`, which is the block: then the block must always be made. */
  readonly selfSlot: number | undefined
  readonly nodes: number
}

/** One `then` or `else` send, ready to be given what stands on its left. */
export class InlineBranch {
  readonly selector: Selector
  readonly isThen: boolean
  readonly body: Expression
  /** Whether the block has no parameters, and does not read `self`. */
  readonly isBare: boolean
  private readonly makeBlock: (frame: Frame) => Closure

  constructor(
    readonly site: CallSite,
    readonly branch: BranchBlock,
  ) {
    this.selector = site.selector
    this.isThen = INTRINSICS.get(site.selector.message.name)?.branchesOn === 'truthy'
    this.body = bodyAt(site, branch)
    this.isBare = branch.selfSlot === undefined && branch.parameters.slots.length === 0
    this.makeBlock = blockMaker(branch)
  }

  /** The general case: any values on the left, and any definition. */
  readonly send = (values: readonly Value[], frame: Frame): Result => {
    if (values.length === 0 || !this.runsInPlaceFor(values[0]))
      return sendTuple(this.site, [...values, this.makeBlock(frame)])
    if (isTruthy(values[0]) !== this.isThen) return many(values)
    bind(this.branch.parameters, frame, values, 1)
    return this.body.run(frame)
  }

  /** Whether `value` is truthy, and finds the builtin. That is quick to tell for most. */
  takesAsTruthy(value: Result): boolean {
    if (typeof value === 'number' || typeof value === 'string' || value === TRUE) return this.selector.isUntouched
    return this.selector.isUntouched && lacks(value, this.selector.message)
  }

  runsInPlaceFor(subject: Value): boolean {
    return this.branch.selfSlot === undefined && findsBuiltin(this.selector, subject)
  }
}

export function findsBuiltin(selector: Selector, subject: Value): boolean {
  if (subject instanceof Message && selector.builtinForMessages) return true
  return !(subject instanceof Box && subject.isUndecided) && selector.isBuiltinFor(subject)
}

/** The body of `branch`, as it is to run for the send at `site`. */
export function bodyAt(site: CallSite, { body, nodes }: BranchBlock): Expression {
  // A body of one node is a name or a constant, and cannot end in a call.
  if (site.isTail || nodes <= 1) return body
  return composite((frame) => settled(site, body.run(frame)), [body], { kind: 'settled', site, body })
}

/** `subject.then(…)` or `subject.else(…)`. */
export function branchExpression(subject: Expression, inline: InlineBranch): Expression {
  const general = new TupleEvaluator([subject], inline.send)
  const { selector, isThen, isBare, body } = inline
  const [taken, passed] = isThen ? [TRUE, FALSE] : [FALSE, TRUE]
  return composite(
    (frame) => {
      const value = evaluate(subject, frame)
      if (isBare && selector.builtinForMessages) {
        if (value === taken) return evaluate(body, frame)
        if (value === passed) return value
      }
      return general.only(value, frame)
    },
    [subject, body],
    { kind: 'branch', inline, general },
  )
}

/** `subject.then(…).else(…)`: one closure does both sends. */
export function eitherExpression(subject: Expression, first: InlineBranch, second: InlineBranch): Expression {
  const firstOnly = branchExpression(subject, first)
  if (!first.isThen || second.isThen || !second.isBare || first.branch.selfSlot !== undefined)
    return branchExpression(firstOnly, second)

  const generalThen = new TupleEvaluator([subject], first.send)
  const generalElse = new TupleEvaluator([firstOnly], second.send)
  const { selector: thenSelector, site, isBare, branch } = first
  const { selector: elseSelector, body: elseBody } = second
  const { body: thenBody, parameters } = branch
  return composite(
    (frame) => {
      const value = evaluate(subject, frame)
      let answer: Result
      if (!thenSelector.builtinForMessages || !elseSelector.builtinForMessages) answer = generalThen.only(value, frame)
      else if (typeof value === 'object' && (value === FALSE || value === NONE)) return evaluate(elseBody, frame)
      else if (
        typeof value === 'object'
          ? isBare && value === TRUE
          : typeof value === 'symbol' && bindsOk(value, parameters, frame)
      )
        answer = settled(site, evaluate(thenBody, frame))
      else answer = generalThen.only(value, frame)
      // `else` is sent to whatever `then` answered.
      return second.takesAsTruthy(answer) ? answer : generalElse.only(answer, frame)
    },
    [subject, first.body, elseBody],
    { kind: 'branch', inline: second, general: generalElse },
  )
}

/** Binds what follows the `ok:`, if `result` is a short tuple that starts with one. */
export function bindsOk(result: Result, parameters: Pattern, frame: Frame): boolean {
  const { values } = machine
  if (result !== MANY || values.length < 2 || values[0] !== OK || values.length > SHORT_TUPLE) return false
  bind(parameters, frame, values, 1)
  return true
}

/**
 * A branch's body is compiled as any block's is, so it may end in a tail call. Where more is to follow the branch, this
 * runs that call to its end.
 */
export function settled(site: CallSite, result: Result): Result {
  return typeof result === 'symbol' && result === TAIL ? runFrame(site, machine.tailFrame as Frame) : result
}

/** The real block captures the whole enclosing frame. Each call copies that, and fills in the branch's own slots. */
export function blockMaker(branch: BranchBlock): (frame: Frame) => Closure {
  const { slots, rest } = branch.parameters
  const run = (call: Frame): Result => {
    const frame = call[CLOSURE_SLOT].captures.slice() as Frame
    spend(sizeOf(frame) >> 5)
    slots.forEach((slot, index) => (frame[slot] = call[FIRST_LOCAL_SLOT + index] ?? NIL))
    if (branch.selfSlot !== undefined) frame[branch.selfSlot] = call[SELF_SLOT]
    return branch.body.run(frame)
  }
  const parameters = { slots: slots.map((_, index) => FIRST_LOCAL_SLOT + index), rest }
  const proto = makePrototype(
    { ...branch, parameters, body: composite(run, [branch.body]) },
    { size: FIRST_LOCAL_SLOT + slots.length, nodes: branch.nodes },
  )
  return (frame) => {
    allocate(SIZE.block + SIZE.slot * sizeOf(frame))
    spend(sizeOf(frame) >> 5)
    return new Closure(proto, frame.slice())
  }
}
