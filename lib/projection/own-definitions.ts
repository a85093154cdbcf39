// The messages that a source defines itself.

import type { Span } from '../base/source.js'
import type { Described } from '../builtins/descriptions.js'
import { LIBRARY } from '../hints/library.js'
import { argumentsOf, eachTerm, unwrapped, type Send, type Term, type Tree } from '../resolver/tree.js'
import { intern, Message } from '../values/message.js'

const FOR_RECEIVER = new Set(['def', 'defcase'])
const FOR_KEYS = new Set(['defmodule', 'defclass'])
const OTHERS = new Set(['defseq', 'deftransducer', 'use'])
export const DEFINING = new Set([...FOR_RECEIVER, ...FOR_KEYS, 'defseq', 'deftransducer'])
/** Strict mode at level 0.2 takes these names for the library's. Any later name may be that of a host's own module. */
const ALWAYS_KNOWN = new Set(['Bencode', 'Http', 'Regex', 'Tests', 'Uri'])

export interface OwnDefinitions {
  /** Where each is defined. */
  readonly places: ReadonlyMap<Message, readonly Span[]>
  /** What the modules that it uses define, as far as that is known. */
  readonly imported: ReadonlySet<Message>
  /** What the modules define that the host has described. */
  readonly described: ReadonlyMap<Message, readonly Described[]>
  /** Set if it may define others too, as a module that it uses may. */
  readonly isOpen: boolean
}

/** Tells what the module defines that `send` uses, if it can. `receiver` is what that is sent to. */
export type ModuleDefinitions = (receiver: Term, send: Send) => OwnDefinitions | undefined

/** With no `definitionsOfModule`, only some of the library's modules are known. */
export function definitionsIn({ body }: Tree, definitionsOfModule?: ModuleDefinitions): OwnDefinitions {
  const places = new Map<Message, Span[]>()
  const imported = new Set<Message>()
  const described = new Map<Message, readonly Described[]>()
  let isOpen = false

  const noteModule = (name: string): void => LIBRARY.get(name)?.forEach((each) => imported.add(intern(each)))

  function note(term: Term | undefined): void {
    const named = term && unwrapped(term)
    if (named?.kind !== 'constant' || !(named.value instanceof Message)) isOpen = true
    else if (places.has(named.value)) places.get(named.value)?.push(named.span)
    else places.set(named.value, [named.span])
    if (named?.kind === 'constant' && named.value instanceof Message && named.value.name.endsWith('\\test'))
      noteModule('Tests')
  }

  function noteUse(receiver: Term, send: Send): void {
    const module = definitionsOfModule?.(receiver, send)
    const name = moduleName(receiver, send)
    if (!ALWAYS_KNOWN.has(name)) isOpen ||= module?.isOpen ?? true
    else if (!module?.described.size) noteModule(name)
    for (const [message, builtins] of module?.described ?? []) described.set(message, builtins)
    for (const message of module ? [...module.places.keys(), ...module.imported] : []) imported.add(message)
  }

  function noteKeys(send: Send): void {
    const specs = argumentsOf(send).at(-1)
    if (specs?.kind !== 'group' || specs.bracket !== '{') isOpen = true
    else specs.items.forEach((item, index) => index % 2 === 0 && note(item))
    if (send.message.name === 'defclass')
      for (const name of ['t', 'make']) note({ kind: 'constant', value: intern(name), span: send.span })
  }

  eachTerm(body, (term) => {
    // A defining message can also be sent through `to\block` or `at`.
    if (term.kind === 'constant' && term.value instanceof Message) isOpen ||= isDefining(term.value.name)
    if (term.kind !== 'chain') return
    term.sends.forEach((send, index) => {
      const { name } = send.message
      if (FOR_RECEIVER.has(name)) note(index === 0 ? term.first : undefined)
      else if (FOR_KEYS.has(name)) noteKeys(send)
      else if (name === 'use' && index === 0) noteUse(term.first, send)
      else isOpen ||= OTHERS.has(name)
    })
  })
  return { places, imported, described, isOpen }
}

/** The name that a `use` gives, bare or in cgab's package, if that is written out. */
function moduleName(receiver: Term, send: Send): string {
  const words = [receiver, ...argumentsOf(send)].map((term) =>
    term.kind === 'constant' && typeof term.value === 'string' ? term.value : '',
  )
  return words.join(':').replace(/^github\.com\/gab-language\/cgab@[^/:]+:/, '')
}

function isDefining(name: string): boolean {
  return DEFINING.has(name) || name === 'use'
}
