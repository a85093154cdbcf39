// A call site is one send in a source. It has an inline cache: it remembers what its selector resolved to for the last
// few types of receiver, since most sends only ever see one or two.

import type { TracedSend } from '../base/errors.js'
import type { Span } from '../base/source.js'
import type { Value } from '../values/value.js'
import { Closure, Native } from './blocks.js'
import type { CacheKey, Selector } from './selector.js'

/** A site that sees more types of receiver than this asks its selector about the rest each time. */
const CACHED_PER_SITE = 6

/** What a site has learnt about one type of receiver. */
export interface CacheEntry {
  readonly key: CacheKey
  readonly spec: Value | undefined
  /** `spec` again, if it is one of these. It saves each send asking what class it has. */
  readonly closure: Closure | undefined
  readonly native: Native | undefined
  readonly next: CacheEntry | undefined
}

/** Gives the spec that a site is to use in place of the one that it found. */
export type Adapter = (spec: Value | undefined) => Value | undefined

const unchanged: Adapter = (spec) => spec

export class CallSite {
  /** The selector's version when the cache was begun. */
  private version = 0
  private cache: CacheEntry | undefined = undefined
  private cacheSize = 0
  /** What `Selector.lastResort` last answered, and that as it was adapted. */
  private lastFound: Value | undefined = undefined
  private lastAdapted: Value | undefined = undefined

  constructor(
    readonly selector: Selector,
    /** Where it is in the source. A send that a builtin makes is nowhere, and traces leave it out. */
    readonly span: Span | undefined,
    /** Whether it is the last thing that its block does, so that a call from it needs no stack. */
    readonly isTail: boolean,
    private readonly adapt: Adapter = unchanged,
  ) {}

  /** What `Selector.resolve` answers for `receiver`. */
  find(receiver: Value): CacheEntry {
    const key = this.selector.cacheKeyFor(receiver)
    if (this.version === this.selector.version) {
      for (let entry = this.cache; entry !== undefined; entry = entry.next) if (entry.key === key) return entry
    }
    return this.remember(key)
  }

  /** What `Selector.lastResort` answers. That may depend on more than the receiver's type, so it is asked each time. */
  findLastResort(receiver: Value, isBare: boolean): Value | undefined {
    const spec = this.selector.lastResort(receiver, isBare)
    if (spec === this.lastFound) return this.lastAdapted
    this.lastAdapted = this.adapt(spec)
    this.lastFound = spec
    return this.lastAdapted
  }

  /** What it has found since the last definition, latest first. */
  *entries(): Generator<CacheEntry> {
    if (this.version === this.selector.version) for (let entry = this.cache; entry; entry = entry.next) yield entry
  }

  traceInto(sends: TracedSend[]): void {
    if (this.span) sends.push({ span: this.span, name: this.selector.message.name })
  }

  private remember(key: CacheKey): CacheEntry {
    const spec = this.adapt(this.selector.resolve(key))
    if (this.version !== this.selector.version) {
      this.cache = undefined
      this.cacheSize = 0
      this.version = this.selector.version
    }
    const closure = spec instanceof Closure ? spec : undefined
    const entry = { key, spec, closure, native: spec instanceof Native ? spec : undefined, next: this.cache }
    if (this.cacheSize < CACHED_PER_SITE) {
      this.cache = entry
      this.cacheSize++
    }
    return entry
  }
}
