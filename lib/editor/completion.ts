// Completions for a position in a source: keys and messages after a dot, and names elsewhere.

import { nameEnd } from '../../grammar/spelling.js'
import { boundNames } from '../builtins/names.js'
import { UNKNOWN, type AbstractType } from '../checker/types/abstract-type.js'
import { exampleOf } from '../checker/types/examples.js'
import type { Term, Variable } from '../resolver/tree.js'
import { withDefinitions } from '../runtime/machine.js'
import { intern, Message } from '../values/message.js'
import { Document, stretchOf, type Context } from './document.js'
import { helpForMessage, helpForName, isHidden, type Help } from './help.js'
import { pieceAround } from './pieces.js'

export interface Choice {
  readonly label: string
  readonly kind: 'key' | 'message' | 'name' | 'constant' | 'keyword'
  /** The text to insert, if it differs from the label. */
  readonly insert?: string | undefined
  /** From 0 to 3. More specific choices have a higher rank and are listed first. */
  readonly rank: number
  readonly help: () => readonly Help[]
}

const CONSTANTS = ['true:', 'false:', 'nil:', 'ok:', 'err:', 'none:']
const KEYWORDS = ['do', 'end', 'self']
/** Messages that are rarely typed and so rank last: those that make definitions, and the sequence protocols. */
const SELDOM = /^(def|(seq|reduce|transduce|stream)\\)/
const NO_HELP = (): Help[] => []

/** `from` is where the word that a choice replaces starts. */
export function choicesAt(
  text: string,
  offset: number,
  context: Context,
): { from: number; choices: Choice[] } | undefined {
  const piece = pieceAround(text, offset - 1)
  if (piece?.kind === 'send') {
    const document = new Document(text, context)
    const receiver = document.receivers.get(piece.startOffset) ?? UNKNOWN
    return { from: piece.startOffset + 1, choices: sendsTo(receiver, document) }
  }
  if (piece && ['comment', 'string', 'number', 'message'].includes(piece.kind)) return undefined
  // If nothing is typed yet, insert a placeholder name, so that the enclosing block's span covers the cursor.
  const isInWord = piece !== undefined && nameEnd(piece.image, 0) > 0
  const document = new Document(isInWord ? text : `${text.slice(0, offset)}_ ${text.slice(offset)}`, context)
  return { from: isInWord ? piece.startOffset : offset, choices: namesAt(offset, document) }
}

function sendsTo(receiver: AbstractType, document: Document): Choice[] {
  const { gab } = document.context
  const { definitions } = gab.interpreter
  const choiceFor = (message: Message, kind: Choice['kind'], rank: number): Choice => ({
    label: message.name,
    kind,
    rank,
    help: () => helpForMessage(document, message, receiver),
  })
  const keys = (receiver.fields?.keys() ?? [])
    .filter((key) => key instanceof Message)
    .map((key) => ({ ...choiceFor(key, 'key', 3), insert: isHidden(document, key) ? `(${key.name}:)` : undefined }))
  const own = [...document.defined.keys(), ...document.imported].map((message) => choiceFor(message, 'message', 2))
  const others = withDefinitions(definitions, () => gab.messageNames(exampleOf(receiver))).map((name) => {
    const { version, general, message } = definitions.selector(intern(name))
    return choiceFor(message, 'message', version > 0 ? 2 : general !== undefined || SELDOM.test(name) ? 0 : 1)
  })
  const all = [...keys, ...own, ...others].filter(({ label }) => label !== '' && nameEnd(label, 0) === label.length)
  return distinct(all)
}

function namesAt(offset: number, document: Document): Choice[] {
  const locals: Variable[] = []
  gatherVariables(document.body, offset, locals)
  const named = (label: string, rank: number, variable?: Variable): Choice => ({
    label,
    kind: 'name',
    rank,
    help: () => helpForName(document, label, variable),
  })
  return distinct([
    ...locals.reverse().map((variable) => named(variable.name, 3, variable)),
    ...Array.from(document.environment.keys(), (name) => named(name, boundNames.has(name) ? 0 : 2)),
    ...KEYWORDS.map((label): Choice => ({ label, kind: 'keyword', rank: 1, help: NO_HELP })),
    ...CONSTANTS.map((label): Choice => ({ label, kind: 'constant', rank: 1, help: NO_HELP })),
  ])
}

/** Adds to `found` the variables that are in scope at `offset`, in source order. */
function gatherVariables(terms: readonly Term[], offset: number, found: Variable[]): void {
  for (const term of terms) {
    const { from, to } = stretchOf(term.span)
    if (from > offset) return
    if (term.kind === 'group') gatherVariables(term.items, offset, found)
    else if (term.kind === 'chain')
      gatherVariables([term.first, ...term.sends.flatMap(({ argument }) => argument ?? [])], offset, found)
    else if (term.kind === 'assignment') {
      gatherVariables([term.value], offset, found)
      if (to < offset) found.push(...term.variables)
    } else if (term.kind === 'block' && offset <= to) {
      found.push(...(term.itself ? [term.itself] : []), ...term.variables)
      gatherVariables([term.body], offset, found)
    }
  }
}

function distinct(choices: readonly Choice[]): Choice[] {
  const seen = new Set<string>()
  return choices.filter(({ label }) => seen.size < seen.add(label).size)
}
