// `then` and `else` with a block literal. While their builtin definitions stand, the block is never
// made: its body is compiled against the enclosing frame and runs right there. If something else is
// to get the block, it is made after all, from a copy of that frame.

import { Closure, CLOSURE_SLOT, FIRST_LOCAL_SLOT, SELF_SLOT, type Frame, type Node } from '../runtime/blocks.js'
import { runFrame } from '../runtime/calls.js'
import type { Site } from '../runtime/dispatch.js'
import { machine, many, TAIL, type Result } from '../runtime/machine.js'
import { bind } from '../runtime/pattern.js'
import { isTruthy, Message, NIL } from '../values/message.js'
import { allocate, SIZE, spend } from '../values/meter.js'
import { makeCode, type BlockParts } from './blocks.js'
import { composite, type Expression } from './expression.js'
import { Gatherer } from './gatherer.js'
import { sendTuple } from './sends.js'

export interface Branch extends BlockParts {
  /** Set if the body reads `self`, which is the block: then the block must always be made. */
  readonly selfSlot: number | undefined
  readonly nodes: number
}

export function isBranching(message: Message): boolean {
  return message.name === 'then' || message.name === 'else'
}

export function branchExpression(site: Site, subject: Expression, branch: Branch): Expression {
  const { selector } = site
  const takenIfTruthy = selector.message.name === 'then'
  const makeBlock = blockMaker(branch)
  const body = site.isTail ? branch.body.run : finishingTailCalls(site, branch.body.run)

  const general = new Gatherer([subject], (values, frame) => {
    if (values.length === 0 || branch.selfSlot !== undefined || !selector.isBuiltinFor(values[0])) {
      values.push(makeBlock(frame))
      return sendTuple(site, values)
    }
    if (isTruthy(values[0]) !== takenIfTruthy) return many(values)
    bind(branch.parameters, frame, values.slice(1))
    return body(frame)
  })
  const parts = [subject, composite(body, [branch.body])]
  if (branch.selfSlot !== undefined || branch.parameters.slots.length > 0) return composite(general.run, parts)

  const { run } = subject
  return composite((frame) => {
    const value = run(frame)
    if (value instanceof Message && selector.builtinForMessages)
      return isTruthy(value) === takenIfTruthy ? body(frame) : value
    if (typeof value === 'number' && selector.builtinForNumbers) return takenIfTruthy ? body(frame) : value
    return general.from(0, value, frame, [])
  }, parts)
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
