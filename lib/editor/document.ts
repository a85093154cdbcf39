// One source text together with the checker's analysis of it, which the editor features query. The source is never run.
// Positions are offsets into the text.

import type { Span } from '../base/source.js'
import type { Finding } from '../checker/problems.js'
import { UNKNOWN, type AbstractType } from '../checker/types/abstract-type.js'
import { fieldOfSample, typeOfValue } from '../checker/types/of-values.js'
import type { Bindings } from '../host/evaluator.js'
import type { Gab } from '../host/gab.js'
import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Environment } from '../resolver/scope.js'
import { eachTerm, type Term, type Variable } from '../resolver/tree.js'
import { intern, type Message } from '../values/message.js'
import { pieceAround, type Piece } from './pieces.js'

export interface Stretch {
  readonly from: number
  readonly to: number
}

/** What a source will be run with. */
export interface Context {
  readonly gab: Gab
  /** Its name, from which its modules are looked for. */
  readonly name?: string | undefined
  readonly params?: readonly string[] | undefined
  readonly sample?: Bindings | undefined
}

export function stretchOf({ start, length }: Span): Stretch {
  return { from: start, to: start + length }
}

export class Document {
  readonly text: string
  readonly body: readonly Term[]
  readonly problems: readonly Finding[]
  readonly environment: Environment
  /** Where it defines each message. */
  readonly defined: OwnDefinitions['places']
  readonly imported: OwnDefinitions['imported']
  readonly described: OwnDefinitions['described']
  /** The inferred type of each send's receiver, keyed by the offset where the send starts. */
  readonly receivers = new Map<number, AbstractType>()

  /** The lines of `text` must end in `\n`, not `\r\n`. */
  constructor(
    text: string,
    readonly context: Context,
  ) {
    // The checker would drop a byte-order mark, and every offset would be one off.
    this.text = text.replace(/^\ufeff/, ' ')
    const { gab, name, params, sample } = context
    const options = { ...(name && { name }), ...(params && { params }), ...(sample && { sample }) }
    const { tree, own, problems, environment } = gab.analyse(this.text, options, {
      onSend: (send, receiver) => this.receivers.set(send.span.start, receiver),
    })
    this.body = tree?.body ?? []
    this.problems = problems
    this.environment = environment
    this.defined = own?.places ?? new Map()
    this.described = own?.described ?? new Map()
    this.imported = new Set([...(own?.imported ?? []), ...this.described.keys()])
  }

  /** The range to underline for a problem. One at the end of a line or of the text marks the character before it. */
  stretchOfProblem({ span }: Finding): Stretch {
    const to = Math.min(span.start + Math.max(span.length, 1), this.text.length)
    const isPastLine = span.start >= this.text.length || this.text[span.start] === '\n'
    if (!isPastLine) return { from: span.start, to }
    const end = Math.min(span.start, this.text.length)
    return { from: Math.max(end - (/[\udc00-\udfff]/.test(this.text[end - 1] ?? '') ? 2 : 1), 0), to: end }
  }

  /** The variable that is read or bound by the name at offset `start`. */
  variableAt(start: number): Variable | undefined {
    let found: Variable | undefined
    eachTerm(this.body, (term) => {
      if (term.kind === 'name' && term.span.start === start) found = term.variable
      else if (term.kind === 'assignment' || term.kind === 'block')
        found = term.variables.find(({ span }) => span?.start === start) ?? found
    })
    return found
  }

  /** The inferred type of a param or a global. */
  typeOfOutside(name: string): AbstractType {
    const { sample } = this.context
    if (this.environment.isParam?.(name)) return (sample && fieldOfSample(sample, name)) ?? UNKNOWN
    const value = this.environment.get(name)
    return value === undefined ? UNKNOWN : typeOfValue(value)
  }

  /** The word under the cursor, or just before it. */
  wordAt(offset: number): Piece | undefined {
    return [offset, offset - 1]
      .map((each) => pieceAround(this.text, each))
      .find((piece) => piece && ['name', 'send', 'operator', 'message'].includes(piece.kind))
  }
}

/** The message that a send, an operator or a message literal names. */
export function messageOf({ kind, image }: Piece): Message {
  return intern(kind === 'send' ? image.slice(1) : kind === 'message' ? image.slice(0, -1) : image)
}
