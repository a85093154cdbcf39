// Closures for block literals.

import { allocate, SIZE } from '../base/meter.js'
import type { Span } from '../base/source.js'
import { Closure, type Code, type Home, type Unit } from '../runtime/blocks.js'
import { MIN_WEIGHT } from '../runtime/calls.js'
import { NOTHING } from '../runtime/machine.js'
import type { Pattern } from '../runtime/pattern.js'
import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import { composite, evaluate, Expression } from './expression.js'
import type { Layout } from './layout.js'

/** A long body counts as several steps, or a step limit would bound time only loosely. */
const NODES_PER_STEP = 32

export interface BlockParts {
  readonly parameters: Pattern
  readonly body: Expression
  readonly span: Span
  readonly home: Home
  readonly unit: Unit
  readonly knowsItself: boolean
  readonly isProgram?: boolean
}

export function makeCode(
  { parameters, body, span, home, unit, knowsItself, isProgram = false }: BlockParts,
  { size, nodes }: Pick<Layout, 'size' | 'nodes'>,
): Code {
  const blankFrame: Value[] = []
  while (blankFrame.length < size) blankFrame.push(NIL)
  const code: Code = {
    body: body.run,
    direct: undefined,
    parameters,
    blankFrame,
    plainSize: parameters.rest === undefined ? size : 0,
    cost: 1 + Math.floor(nodes / NODES_PER_STEP),
    weight: MIN_WEIGHT + body.height,
    span,
    home,
    unit,
    knowsItself,
    isProgram,
  }
  unit.codes.push(code)
  home.onCode?.(code, body)
  return code
}

export function closureSize(captureCount: number): number {
  return SIZE.block + SIZE.slot * captureCount
}

export function blockLiteral(parts: BlockParts, layout: Layout): Expression {
  const code = makeCode(parts, layout)
  const { captures } = layout
  const recipe = { kind: 'block', code, captures } as const
  if (captures.length === 0) return new Expression(() => new Closure(code, NOTHING), 1, recipe)
  return composite(
    (frame) => {
      allocate(closureSize(captures.length))
      const values = new Array<Value>(captures.length)
      for (let index = 0; index < captures.length; index++) values[index] = evaluate(captures[index], frame) as Value
      return new Closure(code, values)
    },
    captures,
    recipe,
  )
}
