// Go-to-definition into the modules that a source uses.

import { Source } from '../base/source.js'
import { moduleTable } from '../modules/table.js'
import { argumentsOf, eachTerm, isUse, unwrapped, type Chain, type Term } from '../resolver/tree.js'
import type { Message } from '../values/message.js'
import { Document, messageOf, stretchOf, type Stretch } from './document.js'

/** A stretch of a module, whose id is the name in its document's context. */
export interface ModulePlace extends Stretch {
  readonly document: Document
}

/** For a `use`, its module. For a key of a module, or a message that one defines, the place of that. */
export function moduleDefinitionsAt(document: Document, offset: number): ModulePlace[] {
  const word = document.wordAt(offset)
  const holdsCursor = ({ first, sends }: Chain): boolean =>
    offset >= first.span.start && offset <= sends[0].span.start + sends[0].span.length
  const named = moduleOf(document, usesIn(document).find(holdsCursor))
  if (named) return [{ document: named, from: 0, to: 0 }]
  if (!word || word.kind === 'name') return []
  const module = moduleOf(document, useBefore(document, word.startOffset))
  const key = module && keyIn(module, messageOf(word))
  return key ? [{ document: module, ...key }] : definitionsOf(messageOf(word), document, new Set())
}

function definitionsOf(message: Message, user: Document, seen: Set<string | undefined>): ModulePlace[] {
  return usesIn(user).flatMap((use) => {
    const document = moduleOf(user, use)
    if (!document || seen.size === seen.add(document.context.name).size) return []
    const own = (document.defined.get(message) ?? []).map((span) => ({ document, ...stretchOf(span) }))
    return [...own, ...definitionsOf(message, document, seen)]
  })
}

function usesIn({ body }: Document): Chain[] {
  const uses: Chain[] = []
  eachTerm(body, (term) => isUse(term) && uses.push(term))
  return uses
}

/** The `use` whose answer gets the send at `start`, directly or through a name. */
function useBefore(document: Document, start: number): Chain | undefined {
  let use: Term | undefined
  eachTerm(document.body, (term) => {
    if (isUse(term) && term.sends.at(1)?.span.start === start) use = term
    else if (term.kind === 'chain' && term.sends[0].span.start === start) use = valueOf(document, term.first)
  })
  return isUse(use) ? use : undefined
}

/** `term`, or if it is a name, what that was assigned. */
function valueOf({ body }: Document, term: Term): Term {
  const inner = unwrapped(term)
  let value = inner
  eachTerm(body, (each) => {
    if (inner.kind === 'name' && each.kind === 'assignment' && each.variables[0] === inner.variable)
      value = unwrapped(each.value)
  })
  return value
}

function moduleOf({ context: { gab, name = '' } }: Document, use: Chain | undefined): Document | undefined {
  const [self, member = null] = (use ? [use.first, ...argumentsOf(use.sends[0])] : []).map((term) =>
    term.kind === 'constant' && typeof term.value === 'string' ? term.value : undefined,
  )
  const found =
    self === undefined ? undefined : gab.interpreter.state(moduleTable).preview(self, member, new Source(name, ''))
  return found && 'source' in found ? new Document(found.source.text, { gab, name: found.id }) : undefined
}

/** Where `key` stands in the record literal that the module ends in. */
function keyIn(module: Document, key: Message): Stretch | undefined {
  const last = module.body.at(-1)
  const record = last && valueOf(module, last)
  const items = record?.kind === 'group' && record.bracket === '{' ? record.items : []
  const found = items.find((item, index) => index % 2 === 0 && item.kind === 'constant' && item.value === key)
  return found && stretchOf(found.span)
}
