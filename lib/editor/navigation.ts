// Go-to-definition and the document outline.

import type { Span } from '../base/source.js'
import { unwrapped } from '../resolver/tree.js'
import { messageOf, stretchOf, type Document, type Stretch } from './document.js'

export interface OutlineEntry extends Stretch {
  readonly name: string
  readonly kind: 'block' | 'value' | 'message'
  /** The range of the entry's name, inside the range of the whole entry. */
  readonly selection: Stretch
}

export function definitionsAt(document: Document, offset: number): Stretch[] {
  const word = document.wordAt(offset)
  if (!word) return []
  const spans =
    word.kind === 'name'
      ? [document.variableAt(word.startOffset)?.span ?? []].flat()
      : document.defined.get(messageOf(word))
  return (spans ?? []).map(stretchOf)
}

/** The names that the top level binds, and every message that is defined. */
export function outlineOf({ body, defined }: Document): OutlineEntry[] {
  const names = body.flatMap((term) =>
    term.kind !== 'assignment'
      ? []
      : term.variables.map(({ name, span }): OutlineEntry => ({
          name,
          kind: unwrapped(term.value).kind === 'block' ? 'block' : 'value',
          ...stretchOf(term.span),
          selection: stretchOf(span as Span),
        })),
  )
  const messages = [...defined].flatMap(([{ name }, spans]) =>
    spans.map((span): OutlineEntry => ({
      name: `${name}:`,
      kind: 'message',
      ...stretchOf(span),
      selection: stretchOf(span),
    })),
  )
  return [...names, ...messages].sort((a, b) => a.from - b.from)
}
