// Descriptions of the messages that a module written in JavaScript defines. The checker and the editors take each for a
// builtin with no body.

import type { Builtin } from '../runtime/builtin.js'
import { intern, NIL, type Message } from '../values/message.js'
import type { Receiver } from '../values/types.js'
import { define } from './define.js'

/** One message of a module, for {@link Gab.addLibraryModule}. */
export interface MessageDescription {
  /** What it is defined for. */
  readonly receiver: Receiver | readonly Receiver[]
  /** As in the manual's tables. A parameter may state its kind: `'pad(width:number fill:string?) => string'`. */
  readonly signature: string
  /** A sentence for an editor to show. */
  readonly help: string
  /** Whether it does nothing but answer, so that it is a mistake to drop its answer. */
  readonly isPure?: boolean
}

/** @internal */
export type Described = Builtin & { readonly signature: string; readonly help: string }

/** @internal */
export function describedBy(descriptions: readonly MessageDescription[]): ReadonlyMap<Message, readonly Described[]> {
  const byMessage = new Map<Message, Described[]>()
  for (const { receiver, signature, help, isPure = false } of descriptions) {
    for (const type of [receiver].flat()) {
      const [builtin] = define(type, { isPure }, { [signature]: NIL })
      for (const message of builtin.names.map(intern))
        byMessage.set(message, [...(byMessage.get(message) ?? []), { ...builtin, signature, help }])
    }
  }
  return byMessage
}
