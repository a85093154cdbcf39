// A log of the definitions that an interpreter has made, so that each worker can be sent those that it lacks. It also
// tracks which definitions make it unsafe to replay a fiber.

import { specOf } from '../../runtime/builtin.js'
import type { Definitions } from '../../runtime/definitions.js'
import type { DefinedType, Selector } from '../../runtime/selector.js'
import { Message } from '../../values/message.js'
import { Shape } from '../../values/record/shape.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'

interface Made {
  /** For each type: its spec, and the version that the definitions had once it was defined. */
  readonly specs: Map<DefinedType, { readonly spec: Value; readonly version: number }>
  /** Set once the message has been defined for a type that includes other types, such as a kind. */
  hasBroadType: boolean
}

export class DefinitionLog {
  /**
   * The version of the last definition that may have changed what some send answers. A fiber that began before that
   * cannot be replayed, since it might not do again what it has done.
   */
  lastInvalidation = 0
  private readonly made = new Map<Message, Made>()

  constructor(private readonly definitions: Definitions) {
    for (const message of new Set(definitions.messages())) this.noteEarlier(message)
    definitions.onDefine = (selector, type, spec): void => this.note(selector, type, spec)
  }

  /** The definitions that were made after `version` and still stand. */
  *since(version: number): Iterable<[message: Message, type: DefinedType, spec: Value]> {
    for (const [message, { specs }] of this.made)
      for (const [type, made] of specs) if (made.version > version) yield [message, type, made.spec]
  }

  /** The host may have made definitions before it asked for threads. */
  private noteEarlier(message: Message): void {
    const selector = this.definitions.selector(message)
    for (const [type, spec] of selector.version > 0 ? selector.entries() : []) {
      const isAsBuiltIn = selector.builtins.some(
        (builtin) => specOf(builtin) === spec && builtin.priority.types.some((each) => each === type),
      )
      if (!isAsBuiltIn) this.note(selector, type, spec)
    }
  }

  private note({ message, builtins }: Selector, type: DefinedType, spec: Value): void {
    const { version } = this.definitions
    const made = this.made.get(message) ?? { specs: new Map(), hasBroadType: false }
    const hidesKey = type === types.record.name || (type instanceof Shape && type.keyList.includes(message))
    if (hidesKey || builtins.length > 0 || made.hasBroadType || made.specs.has(type)) this.lastInvalidation = version
    made.specs.set(type, { spec, version })
    made.hasBroadType ||= !(type instanceof Message || type instanceof Shape)
    this.made.set(message, made)
  }
}
