// GabError, the only type that the library throws. An error is created without a location by the code that detects the
// fault. The runtime adds the location and the stack trace as the error leaves the fiber.

import { describePlace, locate, type SourceLocation, type Span } from './source.js'

/** What kind of failure a {@link GabError} is. */
export type ErrorCode =
  | 'syntax'
  | 'unbound'
  | 'binding'
  | 'missing-specialization'
  | 'type-mismatch'
  | 'panic'
  | 'deadlock'
  | 'limit'
  | 'aborted'
  | 'needs-async'
  | 'host'

/** A send that was under way when an error happened. */
export interface TraceFrame extends SourceLocation {
  /** The name of the message sent: `'map'`, or `''` for the call of a block. */
  readonly send: string
}

/** What else a {@link GabError} can carry. */
export interface GabErrorOptions {
  /** The error that led to this one. */
  cause?: unknown
  /** Advice, which {@link GabError.format} prints under the source line. */
  hints?: readonly string[]
}

/** @internal */
export interface TracedSend {
  readonly span: Span
  readonly name: string
}

const HOST: SourceLocation = Object.freeze({ name: '<host>', line: 1, column: 1 })
const FRAMES_KEPT_AT_EACH_END = 10

/**
 * Every failure of the library. A host function may throw one to panic with a code of its choice:
 * `throw new GabError('panic', 'no such user')`.
 */
export class GabError extends Error {
  /** What kind of failure this is. */
  readonly code: ErrorCode
  /** Where it happened. The name is `<host>` if no Gab source was involved. */
  location: SourceLocation = HOST
  /** The sends under way, innermost first. Tail calls leave no frame, and a long trace is cut in the middle. */
  trace: readonly TraceFrame[] = []
  /** How many frames were cut from the middle of {@link trace}. */
  omittedFrames = 0
  /** Advice on what to do about it. */
  readonly hints: readonly string[]
  /** Whether this is a syntax error that more text could mend, as when a bracket is still open. A REPL reads on. */
  isIncomplete = false

  #span: Span | undefined
  #opening: Span | undefined
  #lacksSubject = false

  /** Makes an error with no place yet. It gets one as it passes through Gab code. */
  constructor(code: ErrorCode, message: string, options: GabErrorOptions = {}) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined)
    this.code = code
    this.hints = options.hints ?? []
  }

  /** The error as a person should see it: the message, the source line with a caret, hints and the trace. */
  format(): string {
    const lines = [`${this.code}: ${this.message}`]
    const margin = ' '.repeat(String(this.location.line).length)
    if (this.#span) {
      lines.push(`${margin}--> ${describePlace(this.location)}`, `${margin} |`)
      if (this.#opening) lines.push(...drawSpan(this.#opening, margin, ' opened here'))
      lines.push(...drawSpan(this.#span, margin, ''))
    }
    for (const hint of this.hints) lines.push(`${margin} = ${hint}`)
    this.trace.forEach((frame, index) => {
      if (index === FRAMES_KEPT_AT_EACH_END && this.omittedFrames > 0)
        lines.push(`${margin} … ${this.omittedFrames} more`)
      if (index > 0)
        lines.push(`${margin} from ${frame.send === '' ? 'a call' : `${frame.send}:`} at ${describePlace(frame)}`)
    })
    return lines.join('\n')
  }

  /** What `JSON.stringify` writes: the fields, with the name and the message. */
  toJSON(): object {
    return { name: this.name, message: this.message, ...(this as object) }
  }

  /** @internal */
  get span(): Span | undefined {
    return this.#span
  }

  /** @internal An independent copy of this error in its current state. */
  copy(): GabError {
    const copy = new GabError(this.code, this.message, 'cause' in this ? { cause: this.cause } : {})
    Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(this) as object) as GabError, this)
    copy.stack = this.stack
    copy.#span = this.#span
    copy.#opening = this.#opening
    copy.#lacksSubject = this.#lacksSubject
    return copy
  }

  /** @internal */
  at(span: Span, opening?: Span): this {
    if (this.#span) return this
    this.#span = span
    this.#opening = opening
    this.location = locate(span)
    return this
  }

  /** @internal Adds outer frames: an error from a nested call already has the inner ones. */
  addTrace(sends: readonly TracedSend[]): void {
    if (sends.length === 0) return
    const toFrame = ({ span, name }: TracedSend): TraceFrame => ({ ...locate(span), send: name })
    // An error that came with a place, as from a module's syntax, needs that place as its innermost frame.
    const inner = this.#span && this.trace.length === 0 ? [toFrame({ span: this.#span, name: '' })] : this.trace
    const frames = cutMiddle([...inner, ...cutMiddle(sends).map(toFrame)])
    this.omittedFrames += inner.length + sends.length - frames.length
    this.trace = frames
    this.at(sends[0].span)
  }

  /** @internal Completes the text of a {@link mismatch} by prefixing the name of the message that was sent. */
  blame(messageName: string): void {
    if (!this.#lacksSubject) return
    this.#lacksSubject = false
    const message = `${messageName === '' ? 'this call' : `${messageName}:`} ${this.message}`
    this.stack = this.stack?.replace(this.message, () => message)
    this.message = message
  }

  /** @internal */
  withoutSubject(): this {
    this.#lacksSubject = true
    return this
  }
}

Object.defineProperty(GabError.prototype, 'name', { value: 'GabError', writable: true, configurable: true })

function cutMiddle<Item>(items: readonly Item[]): readonly Item[] {
  const kept = FRAMES_KEPT_AT_EACH_END
  return items.length > 2 * kept ? items.slice(0, kept).concat(items.slice(-kept)) : items
}

function drawSpan(span: Span, margin: string, label: string): string[] {
  const [text, carets] = span.source.excerpt(span.start, span.length)
  return [`${String(locate(span).line).padStart(margin.length)} | ${text}`, `${margin} | ${carets}${label}`]
}

/** @internal */
export function failure(code: ErrorCode, text: string, hint?: string): GabError {
  return new GabError(code, text, { hints: hint ? [hint] : [] })
}

/** @internal An error for a wrong argument that the host's own code passed to the library. */
export function misuse(text: string): GabError {
  return failure('type-mismatch', text)
}

/**
 * @internal An error for a builtin that got the wrong kind of value. `text` has no subject, as in "needs a number…",
 * because `blame` later puts the message's name in front.
 */
export function mismatch(text: string, hint?: string): GabError {
  return failure('type-mismatch', text, hint).withoutSubject()
}

/** @internal */
export function panic(text: string, hint?: string): GabError {
  return failure('panic', text, hint)
}

/** @internal The text of something that was thrown, which need not be an Error. */
export function textOf(thrown: unknown): string {
  try {
    return String((thrown as Partial<Error> | undefined)?.message ?? thrown)
  } catch {
    return 'an error that has no text'
  }
}

/** @internal The host may have thrown anything, even an object whose getters throw. */
export function fieldOf(thrown: unknown, name: string): string | number | undefined {
  try {
    const value = (thrown as Record<string, unknown>)[name]
    return typeof value === 'string' || typeof value === 'number' ? value : undefined
  } catch {
    return undefined
  }
}

/** For each GabError that the host has thrown, a copy from its first throw, before the runtime added to it. */
const thrownBefore = new WeakMap<GabError, GabError>()
const passingOut = new WeakSet<GabError>()

/** @internal Notes that `error` ended a run nested in a host function, which is likely to rethrow it. */
export function notePassingOut(error: GabError): void {
  passingOut.add(error)
}

/**
 * @internal Converts what the host's code threw to a GabError. If the host throws the same error object again, it is
 * copied, so that each throw gets its own location.
 */
export function hostError(thrown: unknown): GabError {
  if (!(thrown instanceof GabError)) return new GabError('host', textOf(thrown), { cause: thrown })
  if (passingOut.delete(thrown)) return thrown
  const original = Object.isFrozen(thrown) ? thrown : thrownBefore.get(thrown)
  if (original) return original.copy()
  thrownBefore.set(thrown, thrown.copy())
  return thrown
}

/**
 * @internal Converts what the library's code threw to a GabError. A range error from the JavaScript engine means that
 * something grew too large, so it becomes a `limit` error.
 */
export function asGabError(thrown: unknown): GabError {
  if (thrown instanceof GabError) return Object.isFrozen(thrown) ? thrown.copy() : thrown
  const name = (thrown as Partial<Error> | undefined)?.name
  if (name !== 'RangeError' && name !== 'InternalError') return hostError(thrown)
  const isStack = /stack|recursion/i.test(textOf(thrown))
  const text = isStack
    ? 'nesting is too deep for the JavaScript stack'
    : 'a value is larger than the JavaScript engine can hold'
  return new GabError('limit', text, { cause: thrown })
}

/** @internal Runs `work`, and converts anything that it throws to a GabError. */
export function guarded<Answer>(work: () => Answer): Answer {
  try {
    return work()
  } catch (thrown) {
    throw asGabError(thrown)
  }
}
