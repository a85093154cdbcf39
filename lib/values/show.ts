// Values as text: in full for `show` and `println`, and cut short for errors.

import { hasMessageLiteral } from '../../grammar/spelling.js'
import { folding, Fork, type Folder } from '../base/fold.js'
import { allocate, allocateText, meter, scan } from '../base/meter.js'
import { atOnce, type Work } from '../base/work.js'
import { payToFlatten } from '../text/ropes.js'
import type { Box } from './box.js'
import { Message } from './message.js'
import type { GabRecord } from './record/record.js'
import type { Shape } from './record/shape.js'
import { GabObject, type Value } from './value.js'

type Container = GabRecord | Shape
type Leaf = Exclude<Value, Container>

const ESCAPES = new Map(
  Object.entries({ '\n': 'n', '\r': 'r', '\t': 't', '\0': '0', '\x1b': 'e', '\\': '\\', "'": "'" }),
)
const BRIEF_LENGTH = 80

/** Stands for what was left out of a copy that is made only to be shown in an error. */
export const ELLIPSIS = new Message('…')

/** The engine aborts the process when one `replace` has tens of millions of matches. */
const ESCAPE_WINDOW = 65_536

export function showValue(value: Value): string {
  return isContainer(value) ? atOnce(foldText(value, shower)) : showLeaf(value)
}

/** As `println` writes it: a string bare. */
export function display(value: Value): string {
  return typeof value === 'string' ? value : showValue(value)
}

/** As `to\string` writes it: a string bare, and a message without its colon. */
export function asText(value: Value): string {
  return typeof value === 'object' && value.kind === 'message' ? value.name : display(value)
}

/** Whether showing it may take long. */
export function isContainer(value: Value): value is Container {
  return typeof value === 'object' && (value.kind === 'record' || value.kind === 'shape')
}

/** `values`, with the containers among them as their text. */
export function* showingContainers(values: readonly Value[]): Work<Value[]> {
  const shown: Value[] = []
  for (const value of values) shown.push(isContainer(value) ? yield* foldText(value, shower) : value)
  return shown
}

/**
 * The engine joins strings without copying them, so text made of shared parts can be huge and still cheap until it is
 * read. Its whole length is therefore paid for here.
 */
export function* foldText(value: Value, folder: Folder<Value, string>): Work<string> {
  const text = yield* folding(value, folder)
  allocateText(text.length)
  meter.account?.needRoom(text.length)
  return text
}

/** Joins long parts without copying, unlike `Array.join`. A part that is repeated 2^60 times then fails at once, with a RangeError. */
export function joinParts(parts: string[], separator: string): string {
  allocate(32 * parts.length)
  let text = parts.length > 0 ? parts[0] : ''
  for (let index = 1; index < parts.length; index++) text += separator + parts[index]
  return text
}

/** About a line's worth, whatever the size of the value. */
export function brief(value: Value, room = BRIEF_LENGTH): string {
  if (value === ELLIPSIS) return '…'
  if (!isContainer(value)) return showLeaf(value, Math.max(room, 20))
  if (value.kind === 'record') value = value.preview()
  const parts: string[] = []
  let left = room - 8
  for (const child of lazyChildren(value)) {
    const isKey = value.kind === 'shape' || value.isList || parts.length % 2 === 0
    if ((left <= 0 || (child === ELLIPSIS && !value.isList)) && isKey) return enclose(value, [...parts, '…'])
    parts.push(brief(child, left))
    left -= parts[parts.length - 1].length + 1
  }
  return enclose(value, parts)
}

/** Cuts free text, such as a panic's, to a length fit for an error. */
export function shorten(text: string, length = 1000): string {
  return text.length > length ? `${payToFlatten(text).slice(0, length)}…` : text
}

const shower: Folder<Value, string> = {
  shareAfter: 256,
  visit: (value) =>
    isContainer(value) ? new Fork(children(value), (parts: string[]) => enclose(value, parts)) : showLeaf(value),
}

function children(container: Container): readonly Value[] {
  return container.kind === 'shape' ? container.keyList : container.contents()
}

function* lazyChildren(container: Container): Iterable<Value> {
  if (container.kind === 'shape') yield* container.keyList
  else for (const [key, value] of container) yield* container.isList ? [value] : [key, value]
}

function enclose(container: Container, parts: string[]): string {
  if (container.kind === 'shape') return `<${joinParts(['gab\\shape'].concat(parts), ' ')}>`
  if (container.isList) return `[${joinParts(parts, ' ')}]`
  const pairs: string[] = []
  for (let index = 0; index < parts.length; index += 2)
    pairs.push(index + 1 < parts.length ? `${parts[index]} ${parts[index + 1]}` : parts[index])
  return `{ ${joinParts(pairs, ', ')} }`
}

function showLeaf(value: Leaf, room = Infinity): string {
  if (typeof value === 'number') return showNumber(value)
  if (typeof value === 'string') return quote(shorten(value, room))
  switch (value.kind) {
    case 'message': {
      const name = shorten(value.name, room)
      scan(name.length)
      return hasMessageLiteral(name) ? `${name}:` : `(${quote(name)}.to\\message)`
    }
    case 'binary':
      return `<gab\\binary 0x${hex(value.bytes.subarray(0, room / 2))}${value.size > room / 2 ? '…' : ''}>`
    case 'block':
      return `<gab\\block ${value.span ? `${value.span.source.name}:${value.span.source.lineAt(value.span.start).line}` : 'builtin'}>`
    case 'box':
      return showBox(value, room)
    default:
      return `<gab\\${value.kind}>`
  }
}

/** The name of a host's class is shown only in errors, so that a script's results do not depend on it. */
function showBox({ type, content, text }: Box, room: number): string {
  if (text !== undefined) return shorten(text, Math.max(room, 30))
  const label = room < Infinity && type.className !== undefined ? type.className : type.label?.(content as never)
  return `<gab\\box ${type.name}${label === undefined ? '' : ` ${shorten(label, room)}`}>`
}

function showNumber(number: number): string {
  if (Number.isFinite(number)) return String(number)
  return Number.isNaN(number) ? 'nan' : number > 0 ? 'inf' : '-inf'
}

function quote(text: string): string {
  let escaped = ''
  for (let start = 0; start < text.length; start += ESCAPE_WINDOW) {
    // eslint-disable-next-line no-control-regex -- control characters are what it is looking for
    const part = text.slice(start, start + ESCAPE_WINDOW).replace(/[\0-\x1f\x7f-\x9f\\']/g, escape)
    allocateText(part.length)
    escaped += part
  }
  return `'${escaped}'`
}

function escape(character: string): string {
  return `\\${ESCAPES.get(character) ?? `u[${character.charCodeAt(0).toString(16)}]`}`
}

function hex(bytes: Uint8Array): string {
  let text = ''
  for (let start = 0; start < bytes.length; start += ESCAPE_WINDOW) {
    const part = bytes.subarray(start, start + ESCAPE_WINDOW)
    allocateText(2 * part.length)
    text += Array.from(part, (byte) => byte.toString(16).padStart(2, '0')).join('')
  }
  return text
}

// Set from here because GabObject cannot import this file: every value class extends it as it loads.
Object.defineProperties(GabObject.prototype, {
  toString: {
    value(this: Value): string {
      return showValue(this)
    },
  },
  [Symbol.for('nodejs.util.inspect.custom')]: {
    value(this: Value): string {
      return brief(this, 2000)
    },
  },
})
