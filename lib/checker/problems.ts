// What `check` finds, and the comments that silence it.

import { GabError } from '../base/errors.js'
import { locate, textAt, type Source, type SourceLocation, type Span } from '../base/source.js'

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
    const hints = [...this.hints, `if it is meant, put "# allow: ${this.code}" on the line above`]
    return this.#error ?? new GabError('syntax', `${this.message} (${this.code})`, { hints }).at(this.#span)
  }

  format(): string {
    const error = this.#error ?? new GabError('syntax', this.message, { hints: this.hints }).at(this.#span)
    return this.#error ? error.format() : `warning ${this.code}${error.format().slice(error.code.length)}`
  }
}

/** @internal Gathers the warnings of one source. */
export class Warnings {
  readonly found: Finding[] = []
  /** The codes that are allowed, each with its line. */
  private readonly allowed = new Set<string>()
  private doubtsKinds = false

  constructor(source: Source) {
    for (const { 1: codes, index } of source.text.matchAll(/#[ \t]{0,8}allow:?[ \t]([\w \t,-]*)/g)) {
      const { line, start } = source.lineAt(index)
      const isAlone = index - start < 200 && source.text.slice(start, index).trim() === ''
      for (const code of codes.split(/[ \t,]+/)) this.allowed.add(`${code} ${isAlone ? line + 1 : line}`)
    }
  }

  /** Guessing at names takes long, so it is done only for the first few. */
  get mayGuess(): boolean {
    return this.found.length < 50
  }

  /** Does `work`, and if `isSo`, says nothing meanwhile that depends on a value's kind. */
  doubtingKinds<Out>(isSo: boolean, work: () => Out): Out {
    const { doubtsKinds } = this
    this.doubtsKinds ||= isSo
    const out = work()
    this.doubtsKinds = doubtsKinds
    return out
  }

  add(code: WarningCode, span: Span, message: string, hint: string): void {
    if (this.doubtsKinds && ['wrong-kind', 'unknown-message', 'missing-key', 'never-equal'].includes(code)) return
    const finding = new Finding('warning', code, message, [hint], span)
    if (![finding.location, finding.end].some(({ line }) => this.allowed.has(`${code} ${line}`)))
      this.found.push(finding)
  }
}

/** @internal Source for a hint to quote. */
export function quoted(span: Span): string {
  const text = span.length > 60 ? '…' : textAt(span)
  return text.includes('\n') ? '…' : text.replace(/\p{Cc}/gu, ' ')
}
