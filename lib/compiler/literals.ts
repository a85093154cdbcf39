// Closures for tuples, lists, records and shapes.

import type { Evaluate } from '../runtime/blocks.js'
import { machine, many, MANY } from '../runtime/machine.js'
import type { Layout } from '../values/record/layout.js'
import { Message } from '../values/message.js'
import { recordOfShape, keyedRow, listOf, recordOf } from '../values/record/record.js'
import { Shape } from '../values/record/shape.js'
import type { Value } from '../values/value.js'
import { composite, constant, evaluate, flatten, type Expression } from './expression.js'
import { TupleEvaluator } from './tuple-evaluator.js'

export function tupleLiteral(expressions: readonly Expression[]): Expression {
  const items = flatten(expressions)
  if (items.length === 1) return items[0]
  const general = new TupleEvaluator(items, many)
  const tuple = composite(items.length === 2 ? pair(items, general) : general.run, items, { kind: 'tuple', general })
  tuple.items = items
  return tuple
}

function pair([first, second]: readonly Expression[], general: TupleEvaluator): Evaluate {
  return (frame) => {
    const a = evaluate(first, frame)
    if (typeof a === 'symbol') return general.from(0, a, frame, [])
    const b = evaluate(second, frame)
    if (typeof b === 'symbol') return general.from(1, b, frame, [a])
    machine.values = [a, b]
    return MANY
  }
}

export function listLiteral(expressions: readonly Expression[]): Expression {
  return built(flatten(expressions), listOf)
}

export function shapeLiteral(expressions: readonly Expression[]): Expression {
  return built(flatten(expressions), (keys) => Shape.of(keys))
}

export function recordLiteral(expressions: readonly Expression[]): Expression {
  const items = flatten(expressions)
  const shape = expectedShape(items)
  if (shape === undefined) return built(items, (entries) => recordOf(entries))
  // A value may turn out to be a tuple, which shifts everything after it.
  const fits = (entries: readonly Value[]): boolean =>
    entries.length === items.length && shape.keyList.every((key, index) => key === entries[2 * index])
  const build = (entries: readonly Value[]): Value =>
    fits(entries)
      ? recordOfShape(
          shape,
          entries.filter((_, index) => index % 2 === 1),
        )
      : recordOf(entries)
  const values = items.filter((_, index) => index % 2 === 1)
  if (values.every((value) => value.constant !== undefined)) return built(items, build)

  const general = new TupleEvaluator(items, build)
  const { keyLayout: layout } = shape
  return composite(
    (frame) => {
      const row = new Array<Value>(values.length)
      for (let index = 0; index < values.length; index++) {
        const value = evaluate(values[index], frame)
        if (typeof value === 'symbol') return general.from(2 * index + 1, value, frame, entriesUpTo(layout, row, index))
        row[index] = value
      }
      return keyedRow(layout, row)
    },
    items,
    { kind: 'record', layout, general },
  )
}

/** The keys and values before the value at `position`. */
function entriesUpTo({ list }: Layout, row: readonly Value[], position: number): Value[] {
  const entries: Value[] = []
  for (let index = 0; index < position; index++) entries.push(list[index], row[index])
  entries.push(list[position])
  return entries
}

/** The shape of a record literal whose keys are distinct messages, written out. */
function expectedShape(items: readonly Expression[]): Shape | undefined {
  const keys = items.filter((_, index) => index % 2 === 0).map((key) => key.constant)
  const isPlain = items.length > 0 && items.length % 2 === 0 && keys.every((key) => key instanceof Message)
  return isPlain && new Set(keys).size === keys.length ? Shape.of(keys) : undefined
}

/** Values never change, so a literal of constants is built once. */
function built(items: readonly Expression[], build: (values: readonly Value[]) => Value): Expression {
  const constants = items.map((item) => item.constant)
  if (constants.every((value) => value !== undefined)) return constant(build(constants))
  const general = new TupleEvaluator(items, build)
  return composite(general.run, items, { kind: 'built', general })
}
