// Closures for block literals.

import { allocate, SIZE } from '../base/meter.js'
import type { Span } from '../base/source.js'
import { Closure, type BlockPrototype, type Realm, type CompilationUnit } from '../runtime/blocks.js'
import { NOTHING } from '../runtime/machine.js'
import type { Pattern } from '../runtime/pattern.js'
import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import { composite, evaluate, Expression } from './expression.js'
import type { FrameSlots } from './frame-slots.js'

/** A long body counts as several steps, or a step limit would bound time only loosely. */
const NODES_PER_STEP = 32
/** The JS frames between a send and the body that it calls. */
const CALL_WEIGHT = 6

export interface BlockParts {
  readonly parameters: Pattern
  readonly body: Expression
  readonly span: Span
  readonly realm: Realm
  readonly unit: CompilationUnit
  readonly knowsItself: boolean
  readonly isProgram?: boolean
}

export function makePrototype(
  { parameters, body, span, realm, unit, knowsItself, isProgram = false }: BlockParts,
  { size, nodes }: Pick<FrameSlots, 'size' | 'nodes'>,
): BlockPrototype {
  const blankFrame: Value[] = []
  while (blankFrame.length < size) blankFrame.push(NIL)
  const proto: BlockPrototype = {
    body: body.run,
    entry: undefined,
    parameters,
    blankFrame,
    plainSize: parameters.rest === undefined ? size : 0,
    cost: 1 + Math.floor(nodes / NODES_PER_STEP),
    weight: CALL_WEIGHT + body.height,
    span,
    realm,
    unit,
    knowsItself,
    isProgram,
  }
  unit.protos.push(proto)
  realm.onPrototype?.(proto, body)
  return proto
}

export function closureSize(captureCount: number): number {
  return SIZE.block + SIZE.slot * captureCount
}

export function blockLiteral(parts: BlockParts, slots: FrameSlots): Expression {
  const proto = makePrototype(parts, slots)
  const { captures } = slots
  const ir = { kind: 'block', proto, captures } as const
  if (captures.length === 0) return new Expression(() => new Closure(proto, NOTHING), 1, ir)
  return composite(
    (frame) => {
      allocate(closureSize(captures.length))
      const values = new Array<Value>(captures.length)
      for (let index = 0; index < captures.length; index++) values[index] = evaluate(captures[index], frame) as Value
      return new Closure(proto, values)
    },
    captures,
    ir,
  )
}
