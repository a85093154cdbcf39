// The help text that an editor shows for a name or a message, on hover and beside completions.

import { locate } from '../base/source.js'
import { boundNames } from '../builtins/names.js'
import { namesIn } from '../builtins/signature.js'
import { UNKNOWN, type AbstractType } from '../checker/types/abstract-type.js'
import { exampleOf } from '../checker/types/examples.js'
import type { Variable } from '../resolver/tree.js'
import { Native } from '../runtime/blocks.js'
import { withDefinitions } from '../runtime/machine.js'
import type { Message } from '../values/message.js'
import { brief } from '../values/show.js'
import type { Value } from '../values/value.js'
import { DESCRIPTIONS } from './descriptions.js'
import { messageOf, type Document, type Stretch } from './document.js'

/** One meaning: how it is written, and a sentence in which backticks mark code. */
export interface Help {
  readonly heading: string
  readonly text: string
}

const MOST_MEANINGS = 5

export function helpAt(
  document: Document,
  offset: number,
): (Stretch & { readonly meanings: readonly Help[] }) | undefined {
  const word = document.wordAt(offset)
  if (!word) return undefined
  const meanings =
    word.kind === 'name'
      ? helpForName(document, word.image, document.variableAt(word.startOffset))
      : word.kind === 'message' && !document.defined.has(messageOf(word))
        ? []
        : helpForMessage(document, messageOf(word), document.receivers.get(word.startOffset) ?? UNKNOWN)
  return meanings.length > 0 ? { from: word.startOffset, to: word.end, meanings } : undefined
}

export function helpForName(document: Document, name: string, variable: Variable | undefined): Help[] {
  if (name === 'self') return [{ heading: name, text: 'The receiver of the message that this block answers.' }]
  if (variable?.span) return [{ heading: name, text: `Bound on line ${locate(variable.span).line}.` }]
  if (variable?.origin === 'unbound') return []
  const isBuiltin = !document.environment.isParam?.(name) && boundNames.get(name) === document.environment.get(name)
  if (isBuiltin) return boundNames.has(name) ? [{ heading: name, text: 'Built in.' }] : []
  return [{ heading: name, text: `Given by the host${about(document.typeOfOutside(name))}.` }]
}

export function helpForMessage(document: Document, message: Message, receiver: AbstractType): Help[] {
  const heading = `${message.name}:`
  const selector = document.context.gab.interpreter.definitions.selector(message)
  const field = receiver.fields?.get(message)
  if (field && !isHidden(document, message)) return [{ heading, text: `A key${about(field)}.` }]

  const lines = (document.defined.get(message) ?? []).map((span) => locate(span).line)
  const own = lines.length > 0 ? [{ heading, text: `Defined on line ${lines.slice(0, 9).join(', ')}.` }] : []
  const example = exampleOf(receiver)
  const spec =
    example === undefined
      ? undefined
      : withDefinitions(document.context.gab.interpreter.definitions, () => selector.lookUp(example))
  const described = document.described
    .get(message)
    ?.filter(({ receiver }) => example === undefined || receiver.test(example))
  if (described?.length)
    return [
      ...own,
      ...described.map(({ receiver, signature, help }) =>
        helpOf(receiver.description.replace(/^an? /, ''), message.name, signature, help),
      ),
    ]
  const isHosts = selector.version > 0 && (spec === undefined || !selector.isBuiltin(spec))
  const hosts = isHosts ? [{ heading, text: 'Defined by the host.' }] : []
  return [...own, ...hosts, ...(isHosts && spec !== undefined ? [] : builtinHelp(message, spec))].slice(
    0,
    MOST_MEANINGS,
  )
}

/** Whether a builtin answers in place of a record's key of that name. */
export function isHidden({ context }: Document, key: Message): boolean {
  return !context.gab.interpreter.definitions.selector(key).keysComeFirst
}

/** The descriptions of the builtins for a message. If `spec` is given, they are narrowed to those that describe it. */
function builtinHelp({ name }: Message, spec: Value | undefined): Help[] {
  let rows = DESCRIPTIONS.filter(([, signature]) => namesIn(signature).includes(name))
  if (spec instanceof Native) {
    const narrow = (test: (row: (typeof rows)[number]) => boolean): unknown =>
      rows.some(test) && (rows = rows.filter(test))
    narrow(([, signature]) => signature === spec.builtin?.signature)
    narrow(([receiver]) => spec.receiverType?.description.endsWith(` ${receiver}`) === true)
  }
  return rows.map(([receiver, signature, text]) => helpOf(receiver, name, signature, text))
}

function helpOf(receiver: string, name: string, signature: string, text: string): Help {
  const send = name + signature.slice(namesIn(signature).join(' ').length).replace(' => ', ' → ')
  return { heading: `${receiver}.${send}`, text }
}

function about(type: AbstractType): string {
  const keys = type.fields?.keys() ?? []
  if (keys.length > 0)
    return `: a record with \`${keys
      .slice(0, 12)
      .map((key) => brief(key, 30))
      .join(' ')}${keys.length > 12 ? ' …' : ''}\``
  const example = type.example ?? type.value
  const isShown = typeof example === 'number' || typeof example === 'string'
  return type.kind ? `: a ${type.kind}${isShown ? `, such as \`${brief(example, 40)}\`` : ''}` : ''
}
