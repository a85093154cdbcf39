// Finding the other places of a name or a message, and renaming a variable.

import type { Span } from '../base/source.js'
import { eachTerm, type Variable } from '../resolver/tree.js'
import { Document, messageOf, stretchOf, type Stretch } from './document.js'
import { pieceAt } from './pieces.js'

export interface Reference extends Stretch {
  readonly isDeclaration: boolean
}

interface Occurrence extends Reference {
  /** The same for all the occurrences of one name: where it is first bound, or the name if that is outside. */
  readonly identity: number | string
}

export function referencesAt(document: Document, offset: number): Reference[] {
  const word = document.wordAt(offset)
  if (!word) return []
  if (word.kind === 'name') return occurrencesAt(document, word.startOffset)
  const message = messageOf(word)
  const definitions = new Set(document.defined.get(message)?.map(({ start }) => start))
  const spans: Span[] = []
  eachTerm(document.body, (term) => {
    if (term.kind === 'constant' && term.value === message) spans.push(term.span)
    if (term.kind === 'chain') for (const send of term.sends) if (send.message === message) spans.push(send.span)
  })
  return spans
    .sort((a, b) => a.start - b.start)
    .map((span) => ({ ...stretchOf(span), isDeclaration: definitions.has(span.start) }))
}

/** The places to change, or why it cannot be done. With no `name`, it only says whether there is a variable to rename. */
export function renameAt(document: Document, offset: number, name?: string): Stretch[] | string {
  const word = document.wordAt(offset)
  const places = word?.kind === 'name' ? occurrencesAt(document, word.startOffset) : []
  if (typeof places.at(0)?.identity !== 'number') return 'only a name that this file binds can be renamed'
  if (document.problems.some(({ code }) => code === 'syntax')) return 'mend the syntax errors first'
  if (name === undefined) return places
  const piece = name === '' ? undefined : pieceAt(name, 0, undefined)
  if (piece?.kind !== 'name' || piece.end < name.length || name === 'self') return `${name} cannot be a name`
  const text = places.reduceRight((rest, { from, to }) => rest.slice(0, from) + name + rest.slice(to), document.text)
  return meaningOf(new Document(text, document.context)) === meaningOf(document)
    ? places
    : `${name} is already in use here, or would run together with what stands beside it`
}

/** Which occurrences are of the same name, and how many errors there are. Renaming must change neither. */
function meaningOf(document: Document): string {
  const numbers = new Map<Occurrence['identity'], number>()
  const pattern = occurrencesIn(document).map(({ identity }) => {
    if (!numbers.has(identity)) numbers.set(identity, numbers.size)
    return typeof identity === 'string' ? identity : numbers.get(identity)
  })
  return `${pattern.join()} ${document.problems.filter(({ severity }) => severity === 'error').length}`
}

function occurrencesAt(document: Document, start: number): Occurrence[] {
  const all = occurrencesIn(document)
  const identity = all.find(({ from }) => from === start)?.identity
  return all.filter((each) => each.identity === identity)
}

function occurrencesIn({ body }: Document): Occurrence[] {
  const occurrences: Occurrence[] = []
  const add = (variable: Variable, span: Span, isDeclaration: boolean): void => {
    // To assign a name again makes a new variable, but to its author it is the same one.
    while (variable.previous) variable = variable.previous
    occurrences.push({ ...stretchOf(span), isDeclaration, identity: variable.span?.start ?? variable.name })
  }
  eachTerm(body, (term) => {
    if (term.kind === 'name') add(term.variable, term.span, false)
    if (term.kind === 'assignment' || term.kind === 'block')
      for (const variable of term.variables) add(variable, variable.span as Span, true)
  })
  return occurrences.sort((a, b) => a.from - b.from)
}
