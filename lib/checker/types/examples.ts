// Example values of each kind. To learn what a kind answers or what a parameter takes, the checker asks about these.

import { once } from '../../base/once.js'
import { isHostFunction, Native } from '../../runtime/blocks.js'
import { Channel, HOST } from '../../scheduler/channel.js'
import { Binary } from '../../values/binary.js'
import { DateBox } from '../../values/foreign.js'
import { intern, NIL, OK, TRUE } from '../../values/message.js'
import { EMPTY, listOf, recordOf, recordOfShape } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import type { Value } from '../../values/value.js'
import type { AbstractType, TypeKind } from './abstract-type.js'

/** If a parameter takes any value of a kind, it takes one of these. */
export const examples = once((): Partial<Record<TypeKind, readonly Value[]>> => ({
  number: [1, 2],
  string: ['r', 'UTC'],
  binary: [new Binary(Uint8Array.of(1))],
  boolean: [TRUE],
  status: [OK],
  list: [EMPTY],
  record: [recordOf([NIL, NIL]), EMPTY],
  range: [recordOfShape(Shape.of([intern('from'), intern('to')]), [0, 1])],
  shape: [Shape.of([])],
  block: [new Native({ fixed: () => NIL })],
  channel: [new Channel(HOST)],
  date: [new DateBox(new Date(0))],
}))

/** A value that answers the same messages as any of that type, if one is known. */
export function exampleOf({ value, kind }: AbstractType): Value | undefined {
  return value ?? (kind && examples()[kind]?.[0])
}

const OWN_BLOCK = new Native({ fixed: () => NIL }, { isPure: true })

/** A value of that type, for an assertion to look at. If nothing is known it is a number, which none refuses by kind. */
export function standInFor(type: AbstractType): Value {
  if (type.value !== undefined) return type.value
  if (type.kind === 'block' && !isOfHost(type)) return OWN_BLOCK
  return type.kind === 'list' ? listOf([NIL]) : (exampleOf(type) ?? 1)
}

/** Whether it is known to be a function of the host's. */
export function isOfHost({ value, example }: AbstractType): boolean {
  return typeof example === 'function' || (value !== undefined && isHostFunction(value))
}
