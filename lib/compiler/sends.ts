// Closures for sends. `specializer` picks one by the number of parts and by the message's intrinsic
// (runtime/intrinsics.ts). Each works out the receiver and the arguments, tries the intrinsic, and otherwise calls
// `send`. They are so alike because one general closure would be several times as slow.

import {
  CLOSURE_SLOT,
  Closure,
  FIRST_LOCAL_SLOT,
  openFrame,
  openFrameWith,
  SELF_SLOT,
  type Evaluate,
  type Frame,
} from '../runtime/blocks.js'
import type { CallSite } from '../runtime/call-site.js'
import { enter } from '../runtime/calls.js'
import { applyOperator, INTRINSICS, isLookup, type Intrinsic, type NumberOperator } from '../runtime/intrinsics.js'
import { machine, pack, payForCopy, SHORT_TUPLE, type Result } from '../runtime/machine.js'
import type { Selector } from '../runtime/selector.js'
import { send, sendWith } from '../runtime/send.js'
import { NIL } from '../values/message.js'
import type { Layout } from '../values/record/layout.js'
import { GabRecord, QUICK_TO_STORE } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { arithmetic, composite, evaluate, flatten, type Expression } from './expression.js'
import { TupleEvaluator } from './tuple-evaluator.js'

/** A send, with the intrinsic that its message has. Its parts are fields of their own, because each send reads them. */
export class CompiledSend {
  readonly selector: Selector
  readonly operator: Intrinsic['operator']
  readonly bare: Intrinsic['bare']
  readonly withOne: Intrinsic['withOne']
  readonly isCall: boolean
  private readonly updatesWith: Intrinsic['updatesWith']

  constructor(readonly site: CallSite) {
    const intrinsic = INTRINSICS.get(site.selector.message.name)
    this.selector = site.selector
    this.operator = intrinsic?.operator
    this.bare = intrinsic?.bare
    this.withOne = intrinsic?.withOne
    this.isCall = intrinsic?.calls ?? false
    this.updatesWith = intrinsic?.updatesWith
  }

  /** Whether it changes a record, when it has that many values with its receiver. */
  isUpdate(valueCount: number): boolean {
    return valueCount - 1 === this.updatesWith
  }

  /**
   * The general case. It uses the same intrinsics as the closures below, so that a send costs the same steps however it
   * got its values.
   */
  readonly finish = (values: readonly Value[]): Result => {
    const { site, selector } = this
    const receiver = values[0]
    if (this.isCall && receiver instanceof Closure && selector.builtinForBlocks) {
      payForCopy(values)
      return enter(site, openFrameWith(receiver, receiver, values, 1))
    }
    if (receiver instanceof GabRecord && this.isUpdate(values.length))
      return update(site, receiver, values[1], values[2])
    if (values.length === 1) return this.sendBare(receiver)
    return values.length === 2 ? this.sendWithOne(receiver, values[1]) : sendTuple(site, values)
  }

  sendBare(receiver: Value): Result {
    const quick = this.bare !== undefined && this.selector.isUntouched ? this.bare(receiver) : undefined
    return quick === undefined ? send(this.site, receiver) : quick
  }

  sendWithOne(receiver: Value, a: Value): Result {
    const { selector } = this
    if (this.operator !== undefined && typeof receiver === 'number' && typeof a === 'number') {
      if (selector.builtinForNumbers) return applyOperator(this.operator, receiver, a)
      const answer = selector.betweenNumbers?.(receiver, a)
      if (answer !== undefined) return answer
    }
    const quick = this.withOne !== undefined && selector.isUntouched ? this.withOne(receiver, a) : undefined
    return quick === undefined ? send(this.site, receiver, a) : quick
  }
}

export function sendExpression(site: CallSite, left: Expression, right: Expression | undefined): Expression {
  const parts = flatten(right ? [left, right] : [left])
  const compiled = new CompiledSend(site)
  const general = new TupleEvaluator(parts, compiled.finish)
  const expression = composite(specializer(compiled, parts.length)?.(compiled, parts, general) ?? general.run, parts, {
    kind: 'send',
    compiled,
    general,
  })
  const { operator } = compiled
  return operator && parts.length === 2
    ? arithmetic(expression, site.selector, operator, parts[0], parts[1])
    : expression
}

function specializer(compiled: CompiledSend, partCount: number): typeof shortSend | undefined {
  if (partCount > 4) return compiled.isCall && partCount <= SHORT_TUPLE ? callWithMany : undefined
  if (partCount === 0) return undefined
  if (compiled.isUpdate(partCount)) return recordUpdate
  if (partCount === 2) return compiled.isCall ? callWithOne : compiled.operator ? operation : sendWithOne
  if (partCount === 3 && compiled.isCall) return callWithTwo
  return partCount > 1 || compiled.isCall ? shortSend : compiled.bare ? bareSend : keyRead
}

/** The first value is the receiver, and the rest are arguments. */
export function sendTuple(site: CallSite, values: readonly Value[]): Result {
  const { length } = values
  if (length > 4) return sendWith(site, values[0], values.slice(1))
  if (length < 2) return send(site, length === 0 ? NIL : values[0])
  return send(site, values[0], values[1], length > 2 ? values[2] : undefined, length > 3 ? values[3] : undefined)
}

/** The intrinsic for `put` and `push`. A `push` has no `b`. */
export function update(site: CallSite, record: GabRecord, a: Value, b: Value | undefined): Result {
  // This must not depend on whether another run has made the row editable, since a send costs a step.
  const mayPause = record.row !== undefined && record.row.length > QUICK_TO_STORE
  if (mayPause || !site.selector.builtinForRecords) return send(site, record, a, b)
  try {
    return b === undefined ? record.with(record.size, a) : record.with(a, b)
  } catch (error) {
    site.traceInto(machine.unwound)
    throw error
  }
}

function operation(compiled: CompiledSend, [left, right]: readonly Expression[], general: TupleEvaluator): Evaluate {
  const { selector } = compiled
  const operator = compiled.operator as NumberOperator
  const { constant } = right
  if (typeof constant === 'number') {
    return (frame) => {
      const a = evaluate(left, frame)
      if (typeof a === 'number' && selector.builtinForNumbers) return applyOperator(operator, a, constant)
      return typeof a === 'symbol' ? general.from(0, a, frame, []) : compiled.sendWithOne(a, constant)
    }
  }
  return (frame) => {
    const a = evaluate(left, frame)
    if (typeof a === 'symbol') return general.from(0, a, frame, [])
    const b = evaluate(right, frame)
    if (typeof a === 'number' && typeof b === 'number' && selector.builtinForNumbers)
      return applyOperator(operator, a, b)
    return typeof b === 'symbol' ? general.from(1, b, frame, [a]) : compiled.sendWithOne(a, b)
  }
}

/** Most sends with no argument read a record's key, so this remembers where the key was in the last record it saw. */
function keyRead({ site, selector }: CompiledSend, [first]: readonly Expression[], general: TupleEvaluator): Evaluate {
  let layout: Layout | undefined
  let position = -1
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (typeof receiver === 'symbol') return general.only(receiver, frame)
    if (selector.keysComeFirst && receiver instanceof GabRecord && receiver.layout !== undefined) {
      if (receiver.layout !== layout) {
        // A limit can strike inside `indexOf`, so nothing is remembered until it has answered.
        position = receiver.layout.indexOf(selector.message)
        layout = receiver.layout
      }
      if (position >= 0) return (receiver.fields as Value[])[position]
    }
    return send(site, receiver)
  }
}

function bareSend(compiled: CompiledSend, [first]: readonly Expression[], general: TupleEvaluator): Evaluate {
  return (frame) => {
    const receiver = evaluate(first, frame)
    return typeof receiver === 'symbol' ? general.only(receiver, frame) : compiled.sendBare(receiver)
  }
}

function sendWithOne(
  compiled: CompiledSend,
  [first, second]: readonly Expression[],
  general: TupleEvaluator,
): Evaluate {
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
    const a = evaluate(second, frame)
    return typeof a === 'symbol' ? general.from(1, a, frame, [receiver]) : compiled.sendWithOne(receiver, a)
  }
}

/** `f.(x)` or `list.(index)`. One is as common as the other. */
function callWithOne(
  compiled: CompiledSend,
  [first, second]: readonly Expression[],
  general: TupleEvaluator,
): Evaluate {
  const { site, selector } = compiled
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
    const a = evaluate(second, frame)
    if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
    if (receiver instanceof Closure && selector.builtinForBlocks) return enter(site, openFrame(receiver, receiver, a))
    // This is the message's intrinsic, written out so that the engine inlines it.
    const item = selector.isUntouched && isLookup(receiver, a) ? receiver.get(a) : undefined
    return item === undefined ? send(site, receiver, a) : item
  }
}

function callWithTwo(
  { site, selector }: CompiledSend,
  [first, second, third]: readonly Expression[],
  general: TupleEvaluator,
): Evaluate {
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (!(receiver instanceof Closure)) return general.from(0, receiver, frame, [])
    const a = evaluate(second, frame)
    if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
    const b = evaluate(third, frame)
    if (typeof b === 'symbol') return general.from(2, b, frame, [receiver, a])
    return selector.builtinForBlocks ? enter(site, openFrame(receiver, receiver, a, b)) : send(site, receiver, a, b)
  }
}

/** The arguments go straight into the callee's frame. */
function callWithMany(
  { site, selector }: CompiledSend,
  [first, ...args]: readonly Expression[],
  general: TupleEvaluator,
): Evaluate {
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (!(receiver instanceof Closure) || receiver.proto.plainSize < FIRST_LOCAL_SLOT + args.length)
      return general.from(0, receiver, frame, [])
    const callee = receiver.proto.blankFrame.slice() as Frame
    callee[CLOSURE_SLOT] = callee[SELF_SLOT] = receiver
    for (let index = 0; index < args.length; index++) {
      const value = evaluate(args[index], frame)
      if (typeof value === 'symbol')
        return general.from(index + 1, value, frame, callee.slice(SELF_SLOT, FIRST_LOCAL_SLOT + index))
      callee[FIRST_LOCAL_SLOT + index] = value
    }
    if (selector.builtinForBlocks) return enter(site, callee)
    return general.finish(callee.slice(SELF_SLOT, FIRST_LOCAL_SLOT + args.length), frame)
  }
}

function recordUpdate(
  { site }: CompiledSend,
  [first, second, third]: readonly Expression[],
  general: TupleEvaluator,
): Evaluate {
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (!(receiver instanceof GabRecord)) return general.from(0, receiver, frame, [])
    const a = evaluate(second, frame)
    if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
    const b = third === undefined ? undefined : evaluate(third, frame)
    return typeof b === 'symbol' ? general.from(2, b, frame, [receiver, a]) : update(site, receiver, a, b)
  }
}

function shortSend(
  { site, selector, isCall }: CompiledSend,
  [first, second, third, fourth]: readonly Expression[],
  general: TupleEvaluator,
): Evaluate {
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
    const a = second === undefined ? undefined : evaluate(second, frame)
    if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
    const b = third === undefined ? undefined : evaluate(third, frame)
    if (typeof b === 'symbol') return general.from(2, b, frame, pack(receiver, a))
    const c = fourth === undefined ? undefined : evaluate(fourth, frame)
    if (typeof c === 'symbol') return general.from(3, c, frame, pack(receiver, a, b))
    if (isCall && receiver instanceof Closure && selector.builtinForBlocks)
      return enter(site, openFrame(receiver, receiver, a, b, c))
    return send(site, receiver, a, b, c)
  }
}
