// What `check` finds.

import { GabError } from '../base/errors.js'
import { locate, type SourceLocation, type Span } from '../base/source.js'
import { allowanceHint } from './allowances.js'

/** What kind of mistake a warning is for. The manual's page on checking has each with an example. */
export type WarningCode =
  | 'precedence'
  | 'dropped-value'
  | 'unknown-message'
  | 'missing-key'
  | 'hidden-key'
  | 'key-kind'
  | 'too-few-arguments'
  | 'too-many-arguments'
  | 'wrong-kind'
  | 'status-as-value'
  | 'not-a-result'
  | 'falsy-then'
  | 'always-true'
  | 'never-equal'
  | 'fraction'
  | 'assignment-as-value'
  | 'record-pairs'
  | 'habit'
  | 'unfilled-parameter'
  | 'uncalled-function'
  | 'eager-argument'
  | 'leftover-values'
  | 'key-order'
  | 'lost-digits'
  | 'missing-module'
  | 'sealed'

/** One thing that {@link Gab.check} has found. */
export interface Problem {
  /** An `error` keeps the source from compiling. A `warning` is for source that would run, but not as it seems meant. */
  readonly severity: 'error' | 'warning'
  /** What kind of problem it is. It stays the same from release to release. */
  readonly code: 'syntax' | 'unbound' | 'binding' | 'limit' | WarningCode
  /** What is wrong. */
  readonly message: string
  /** The Gab to write instead. */
  readonly hints: readonly string[]
  /** Where it starts. */
  readonly location: SourceLocation
  /** The place just after it. */
  readonly end: SourceLocation
  /** The problem as a person should see it, with its source line. */
  format(): string
}

/** @internal */
export class Finding implements Problem {
  readonly location: SourceLocation
  readonly end: SourceLocation
  readonly #span: Span
  readonly #error: GabError | undefined

  constructor(
    readonly severity: Problem['severity'],
    readonly code: Problem['code'],
    readonly message: string,
    readonly hints: readonly string[],
    span: Span,
    error?: GabError,
  ) {
    this.location = locate(span)
    this.end = span.source.locate(Math.min(span.start + span.length, span.source.text.length))
    this.#span = span
    this.#error = error
  }

  static of(error: GabError): Finding {
    return new Finding('error', error.code as Problem['code'], error.message, error.hints, error.span as Span, error)
  }

  get span(): Span {
    return this.#span
  }

  /** What a strict interpreter throws for it. */
  toError(): GabError {
    const hints = [...this.hints, allowanceHint(this.code)]
    return this.#error ?? new GabError('syntax', `${this.message} (${this.code})`, { hints }).at(this.#span)
  }

  format(): string {
    const error = this.#error ?? new GabError('syntax', this.message, { hints: this.hints }).at(this.#span)
    return this.#error ? error.format() : `warning ${this.code}${error.format().slice(error.code.length)}`
  }
}
