// Counts the bytes that can be reached from some roots, each object once. It depends on no feature of the engine.
//
// An object that has `held` says there what it keeps alive. Any other is taken to hold its own properties. That is how
// the nodes that versions of an Immutable.js collection share are counted once, with no knowledge of how they are built.
// A function cannot be looked into, so a builtin that waits has to say what it holds: see runtime/continuation.ts.

import { SIZE } from '../base/meter.js'
import { Closure, Native } from '../runtime/blocks.js'
import { mayBeRope } from '../text/ropes.js'
import { Binary } from '../values/binary.js'
import { Box } from '../values/box.js'
import { FiberHandle } from '../values/handles.js'
import { LongInteger } from '../values/long-integer.js'
import { Message } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { GabObject } from '../values/value.js'
import type { Fiber } from './fiber.js'
import type { Run } from './run.js'
import { Texts } from './texts.js'

/** Rough sizes, in bytes. */
const BYTES = { slot: 8, object: 24, array: 48, entry: 40, string: 20, view: 200, node: 500, message: 300 }

/** An engine copies a shorter string. A longer one may be a slice that keeps a far longer one alive. */
const SHARED_TEXT = 13
/** Two records seldom share a row, so a short one is not looked up, which would take longer than to count it. */
const SHORT_ROW = 8
/** A string that is too long to copy counts for more, as it may be a slice of a longer one. */
const UNCOPIED_SHARE = 1.5
/** The pieces of a rope count for at most this many times its text. They may be garbage, and this count frees them. */
const MOST_IN_PIECES = 4

interface Holder {
  readonly held: unknown
}

export class Census {
  private readonly seen = new Set<object>()
  private readonly texts = new Texts()
  private readonly pending: object[] = []
  private bytes = 0
  private lastLayout: unknown = undefined

  constructor(
    /** A fiber of a run under way that is not among these counts for its own run. */
    private readonly runs: ReadonlySet<Run>,
    private readonly hostData: readonly HostData[],
    /** A longer string is not worth a copy, as it cannot be just a small part of another. */
    private readonly longestCopied: number,
    /** The bytes of the pieces that have been joined since the last count. Any rope may hold them. */
    private pieces: number,
  ) {}

  /** The bytes that `roots` reach and earlier roots did not. It stops early once they are more than `most`. */
  add(roots: unknown[], most: number): number {
    this.bytes = this.pending.length = 0
    this.pending.push(roots)
    while (this.pending.length > 0 && this.bytes <= most) this.visit(this.pending.pop() as object)
    return this.bytes
  }

  private visit(thing: object): void {
    if (Array.isArray(thing)) return this.visitItems(thing)
    this.bytes += BYTES.object
    if (thing instanceof GabRecord) this.visitRecord(thing)
    else if (thing instanceof Message) this.bytes += BYTES.message + thing.name.length
    else if (thing instanceof Closure) this.visitClosure(thing)
    else if (thing instanceof Native) this.reach(thing.factoryCall)
    else if (thing instanceof LongInteger) this.bytes += BYTES.array + thing.bits / 8
    else if (thing instanceof Box) this.visitBox(thing as Box)
    else if (ArrayBuffer.isView(thing))
      this.bytes += BYTES.view + (this.isNew(thing.buffer) ? thing.buffer.byteLength : 0)
    else if (thing instanceof Map || thing instanceof Set) this.visitEntries(thing)
    else if ('held' in thing) this.visitHolder(thing)
    else for (const key of Object.keys(thing)) this.visitSlot(thing as Record<string, unknown>, key)
  }

  private visitRecord({ layout, fields, storage }: GabRecord): void {
    this.bytes += 5 * BYTES.slot
    if (layout !== this.lastLayout) this.reach((this.lastLayout = layout))
    if (fields !== undefined && fields.length <= SHORT_ROW) this.visitItems(fields as unknown[])
    else this.reach(fields)
    this.reach(storage)
  }

  private visitItems(items: unknown[]): void {
    this.bytes += BYTES.array
    for (let index = 0; index < items.length; index++) this.visitSlot(items, index)
  }

  private visitSlot<Key extends number | string>(holder: Record<Key, unknown>, key: Key): void {
    const value = holder[key]
    this.bytes += BYTES.slot
    if (typeof value === 'object') this.reach(value)
    else if (typeof value === 'string' && value.length < SHARED_TEXT)
      this.bytes += value.length > 1 ? BYTES.string + value.length : 0
    else if (typeof value === 'string') holder[key] = this.shared(value)
  }

  /**
   * Strings have no identity, so there is no telling whether two equal ones share their memory, or what a slice keeps
   * alive. So each is replaced by one copy for all that are equal. No script can tell, and the count is then true.
   */
  private shared(text: string): string {
    const known = this.texts.find(text) ?? this.hostData.find(({ texts }) => texts.find(text))?.texts.find(text)
    this.bytes += this.texts.takeEffort()
    if (known !== undefined) return known
    // Reading a string also has the engine drop the pieces that it was joined from.
    const bytes = 3 * BYTES.string + (/[^\0-\xff]/.test(text) ? 2 : 1) * text.length
    const isCopied = text.length <= this.longestCopied
    this.bytes += isCopied ? bytes : UNCOPIED_SHARE * bytes
    if (mayBeRope(text)) this.countPieces(MOST_IN_PIECES * bytes)
    return this.texts.add(isCopied ? ` ${text}`.slice(1) : text)
  }

  private countPieces(most: number): void {
    const bytes = Math.min(this.pieces, most)
    this.pieces -= bytes
    this.bytes += bytes
  }

  private visitClosure({ captures, proto: { unit } }: Closure): void {
    this.reach(captures)
    if (!this.isNew(unit)) return
    this.bytes += unit.source.text.length + BYTES.node * unit.nodeCount
    // The values of globals and of a session's names are compiled in.
    for (const { value } of unit.outside.values()) this.reach([value])
  }

  /** What the host has put in a box may lead to all that it has. */
  private visitBox({ type, content }: Box): void {
    this.bytes += BYTES.entry + (Math.max(Number(type.sizeOf?.(content as never)), 0) || 0)
    if (type.name.startsWith('gab\\')) this.reach(content)
  }

  private visitEntries(collection: Map<unknown, unknown> | Set<unknown>): void {
    this.bytes += BYTES.entry * collection.size
    let hasTexts = false
    for (const [key, value] of collection.entries()) {
      hasTexts ||= typeof key === 'string' && key.length >= SHARED_TEXT
      this.reach(value)
    }
    if (!hasTexts || !(collection instanceof Map)) return
    const entries = [...collection]
    collection.clear()
    for (const [key, value] of entries)
      collection.set(typeof key === 'string' && key.length >= SHARED_TEXT ? this.shared(key) : key, value)
  }

  private visitHolder(holder: Holder): void {
    if (holder instanceof FiberHandle) {
      const { run, stack } = holder as Fiber
      if (run !== undefined && !this.runs.has(run)) return
      // The size that a stack gives has its frames in it, which are counted here too.
      this.bytes += SIZE.fiber + stack.bytes / 2
    }
    const { held } = holder
    if (!Array.isArray(held)) return this.reach(held)
    for (let index = 0; index < held.length; index++) this.visitSlot(held as unknown[], index)
  }

  private reach(value: unknown): void {
    if (typeof value === 'object' && value !== null && this.isNew(value)) this.pending.push(value)
  }

  private isNew(thing: object): boolean {
    for (const { objects } of this.hostData) if (objects.has(thing)) return false
    return this.seen.size < this.seen.add(thing).size
  }
}

/** The records, binaries and strings that the host has passed in. */
export class HostData {
  readonly objects = new Set<object>()
  readonly texts = new Texts()
  /** What else is among them, such as channels and atoms. Scripts can put things in those, so they do count. */
  readonly others: unknown[] = []

  constructor(values: readonly unknown[]) {
    for (const pending = [...values]; pending.length > 0;) {
      const value = pending.pop()
      if (typeof value === 'string' && value.length >= SHARED_TEXT) this.texts.add(value)
      else if (value instanceof Binary) this.objects.add(value.bytes.buffer)
      else if (Array.isArray(value) || value instanceof GabRecord) {
        if (this.objects.size === this.objects.add(value).size) continue
        const parts: readonly unknown[] = Array.isArray(value) ? value : (value.fields ?? value.contents())
        for (const part of parts) if (typeof part !== 'number') pending.push(part)
      } else if (value instanceof GabObject && !(value instanceof Message)) this.others.push(value)
    }
  }
}
