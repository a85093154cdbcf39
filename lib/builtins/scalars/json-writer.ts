// Values to JSON text.

import { panic } from '../../base/errors.js'
import { Fork, type Folder } from '../../base/fold.js'
import { allocate, allocateText, meter, SIZE } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { Box } from '../../values/box.js'
import { CollectionBox, DateBox, KeyedBox } from '../../values/foreign.js'
import { LongInteger } from '../../values/long-integer.js'
import type { Layout } from '../../values/record/layout.js'
import { FALSE, Message, NIL, TRUE } from '../../values/message.js'
import { GabRecord, isTable } from '../../values/record/record.js'
import { brief, foldText, joinParts } from '../../values/show.js'
import type { Value } from '../../values/value.js'

// eslint-disable-next-line no-control-regex -- control characters are what it is looking for
const NEEDS_ESCAPE = /[\0-\x1f"\\\ud800-\udfff]/

export function* writingJson(value: Value, indent: number): Work<string> {
  const text = yield* foldText(value, new JsonWriter())
  return indent === 0 ? text : yield* indenting(text, ' '.repeat(indent))
}

/** A part's text is shared wherever the part occurs, so it cannot be indented as it is written. */
function* indenting(json: string, unit: string): Work<string> {
  let text = ''
  let depth = 0
  let start = 0
  const breakAt = (index: number, deeper = 0): void => {
    depth += deeper
    allocateText(4 * SIZE.item + depth * unit.length)
    text += `${json.slice(start, index)}\n${unit.repeat(depth)}`
    start = index
  }
  for (let index = 0; index < json.length; index++) {
    const mark = json[index]
    if (mark === '"') while (json[++index] !== '"') index += json[index] === '\\' ? 1 : 0
    else if (mark === ',') breakAt(index + 1)
    else if (mark === ':') text += `${json.slice(start, (start = index + 1))} `
    else if (mark === '}' || mark === ']') breakAt(index, -1)
    else if (mark === '{' || mark === '[') {
      if (json[index + 1] === '}' || json[index + 1] === ']') index++
      else breakAt(index + 1, 1)
    }
    if (isPauseDue()) yield
  }
  return text + json.slice(start)
}

class JsonWriter implements Folder<Value, string> {
  readonly shareAfter = 256
  /** What goes before each value of an object: `{"a":`, `,"b":` … */
  private readonly heads = new Map<Layout, readonly string[]>()

  visit(value: Value): string | Fork<Value, string> {
    if (typeof value === 'string') return quoteJson(value)
    if (typeof value === 'number' && Number.isFinite(value)) return `${value}`
    if (value instanceof GabRecord) {
      if (value.size === 0) return value.isEmptyObject ? '{}' : '[]'
      return value.isList && !isTable(value)
        ? new Fork(value.valueList(), joinArray)
        : new Fork(value.valueList(), joinObject, this.headsOf(value))
    }
    if (value instanceof Message)
      return value === TRUE ? 'true' : value === FALSE ? 'false' : value === NIL ? 'null' : quoteJson(value.name)
    if (value instanceof DateBox) return quoteJson(value.text)
    if (value instanceof LongInteger) return value.text
    if (value instanceof KeyedBox) return this.visit(value.key)
    if (value instanceof CollectionBox) return this.visit(value.items)
    throw panic(`JSON cannot hold ${brief(value)}`)
  }

  private headsOf(record: GabRecord): readonly string[] {
    // Only a row is sure to have its layout, so only there may that make a difference to the cost.
    const layout = record.row && record.layout
    let heads = layout && this.heads.get(layout)
    if (heads) return heads
    heads = namesOf(record).map((name, index) => `${index === 0 ? '{' : ','}${name}:`)
    if (layout && this.heads.size < 1024) this.heads.set(layout, heads)
    return heads
  }
}

function joinArray(parts: string[]): string {
  return `[${joinParts(parts, ',')}]`
}

function joinObject(parts: string[], heads: readonly string[]): string {
  allocate(64 * parts.length)
  let text = ''
  for (let index = 0; index < parts.length; index++) text += heads[index] + parts[index]
  return `${text}}`
}

function namesOf(record: GabRecord): string[] {
  const keys = record.keys()
  const names = keys.map((key) => {
    if (typeof key === 'string' || key instanceof Message) return quoteJson(typeof key === 'string' ? key : key.name)
    const text = key instanceof Box ? key.text : typeof key === 'number' && Number.isFinite(key) ? `${key}` : undefined
    if (text !== undefined) return quoteJson(text)
    throw panic(`JSON cannot hold the key ${brief(key)}: keys must be strings, messages or numbers`)
  })
  if (!keys.every((key) => typeof key === 'string') && new Set(names).size < names.length)
    throw panic(`JSON cannot hold ${brief(record)}: two of its keys have the same name`)
  return names
}

function quoteJson(text: string): string {
  allocateText(text.length)
  if (!NEEDS_ESCAPE.test(text)) return `"${text}"`
  // Escaping makes it up to six times as long, at two bytes a unit.
  if (text.length > 4096) meter.account?.needRoom(12 * text.length)
  const quoted = JSON.stringify(text)
  allocateText(quoted.length - text.length)
  return quoted
}
