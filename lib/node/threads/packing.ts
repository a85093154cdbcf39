// Serializes a wire message, with all the values in it, into a packet that can be posted to another thread. A packet is
// a flat list of nodes that refer to their parts by index, so shared parts are sent once and deep nesting does not
// overflow the stack.

import { GabError, panic } from '../../base/errors.js'
import { fold, Fork, type Folder } from '../../base/fold.js'
import { forFree } from '../../base/meter.js'
import { Source } from '../../base/source.js'
import { Closure } from '../../runtime/blocks.js'
import { Binary } from '../../values/binary.js'
import { factories } from '../../values/factories.js'
import { DateBox } from '../../values/foreign.js'
import { LongInteger } from '../../values/long-integer.js'
import { Layout } from '../../values/record/layout.js'
import { lazyStorageOf } from '../../values/record/lazy-storage.js'
import { intern, Message } from '../../values/message.js'
import { EMPTY_OBJECT, GabRecord, isTable } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import { factoryCallOf } from './identities.js'
import { Part, type RefTable, type Packet } from './ref-table.js'
import { describeStandIn } from './stand-ins.js'
import { addressOf, descriptionOf } from './units.js'
import { PER_VALUE } from './weighing.js'

/**
 * A record that contains this many values is "held": the receiver caches it for as long as it is alive on the sender,
 * so that it is sent only once.
 */
export const LARGE = 256
const MOST = 2 ** 24

/** Throws `limit` if the wire message holds more than `most` values. In that case nothing is recorded as sent. */
export function pack(wireMessage: object, refs: RefTable, most = MOST): Packet {
  return forFree(() => new Packer(refs, Math.min(most, MOST)).pack(wireMessage))
}

class Packer implements Folder<unknown, number> {
  readonly shareAfter = Infinity
  readonly isFree = true
  private readonly nodes: number[] = []
  private readonly leaves: unknown[] = []
  private readonly places = new Map<unknown, number>()
  private readonly held: [GabRecord, number][] = []
  private readonly lent: object[] = []
  private readonly descriptions = new Set<GabRecord>()
  private count = 0
  private size = 0
  /** How much of `size` is inside records that will be held. */
  private heldSize = 0

  constructor(
    private readonly refs: RefTable,
    private readonly most: number,
  ) {}

  pack(wireMessage: object): Packet {
    fold(wireMessage, this)
    const { refs, leaves, size } = this
    for (const [record, key] of this.held) refs.noteHeld(record, key)
    for (const thing of this.lent) refs.noteLent(thing)
    return { nodes: Int32Array.from(this.nodes), leaves, size, ...refs.takeNotes() }
  }

  visit(thing: unknown): number | Fork<unknown, number> {
    const isLongText = typeof thing === 'string' && thing.length > PER_VALUE
    if (typeof thing !== 'object' && !isLongText) return this.leaf(thing)
    const known = this.places.get(thing)
    if (known !== undefined) return known
    if (isLongText || thing instanceof Uint8Array) {
      this.grow(thing.length / PER_VALUE)
      // Copy the bytes, because posting a view would send its whole underlying buffer.
      return this.remember(thing, this.leaf(isLongText ? thing : Uint8Array.prototype.slice.call(thing)))
    }
    const looseBefore = this.size - this.heldSize
    const [kind, parts] = this.describe(thing as object)
    this.grow(parts.length)
    return new Fork(parts, (places: number[]) => {
      const place = this.node(kind, places)
      const loose = this.size - this.heldSize - looseBefore
      const isToHold =
        thing instanceof GabRecord && kind !== Part.Held && (loose >= LARGE || this.descriptions.has(thing))
      if (isToHold) this.heldSize += loose
      return this.remember(thing, isToHold ? this.hold(thing, place) : place)
    })
  }

  private describe(thing: object): [Part, readonly unknown[]] {
    const { refs } = this
    const { identities } = refs
    if (refs.placesOfKnown.has(thing)) return [Part.Known, [refs.placesOfKnown.get(thing)]]
    if (thing instanceof GabRecord) {
      if (refs.heldThere.has(thing)) return [Part.Held, [refs.heldThere.get(thing)]]
      const lazy = lazyStorageOf(thing)
      if (lazy?.source.isEnough()) {
        const { copied, fields, length, source, savedPreview } = lazy
        const keys = length === undefined ? lazy.layout() : undefined
        return [Part.Lazy, [copied, fields, length, source.sought, keys, savedPreview]]
      }
      const record = lazy?.whole ?? thing
      if (record.size > this.most) this.grow(record.size)
      if (record.size === 0) return record === EMPTY_OBJECT ? this.describe(record) : [Part.List, []]
      return record.isList
        ? [isTable(record) ? Part.Table : Part.List, record.valueList()]
        : [Part.Row, [record.fullLayout, ...record.valueList()]]
    }
    if (thing instanceof Layout) return [Part.Keys, thing.list]
    if (thing instanceof Message) {
      const { name } = thing
      return intern(name) === thing ? [Part.Message, [name]] : [Part.Generated, [identities.idOf(thing), name]]
    }
    if (Array.isArray(thing)) return [Part.Array, thing]
    if (thing instanceof Shape) return [Part.Shape, [thing.keyLayout]]
    if (thing instanceof Binary) return [Part.Binary, [thing.bytes]]
    if (thing instanceof Closure && thing.proto.realm !== refs.interpreter)
      throw panic('a block of another interpreter cannot go to another thread')
    if (thing instanceof Closure)
      return [Part.Closure, [identities.idOf(thing), ...addressOf(thing.proto), thing.captures]]
    if (thing instanceof Source) {
      this.descriptions.add(descriptionOf(thing))
      return [Part.Source, [identities.idOf(thing), descriptionOf(thing)]]
    }
    if (refs.borrowed.has(thing)) return [Part.Returned, [identities.idOf(thing)]]
    if (thing instanceof DateBox && !thing.isHosts) return [Part.Date, [thing.time]]
    if (thing instanceof LongInteger) {
      this.grow(thing.bits / 8 / PER_VALUE)
      return [Part.Long, [thing.content]]
    }
    const [make, ...parts] = factoryCallOf(thing) ?? []
    if (make) return [Part.Made, [identities.idOf(thing), factories.indexOf(make), ...parts]]
    if (Object.getPrototypeOf(thing) === Object.prototype) return [Part.Object, Object.entries(thing).flat()]
    this.lent.push(thing)
    return [Part.Lent, [identities.idOf(thing), ...describeStandIn(thing)]]
  }

  private hold(record: GabRecord, place: number): number {
    const key = ++this.refs.lastKey
    this.held.push([record, key])
    return this.node(Part.Hold, [this.leaf(key), place])
  }

  private node(kind: Part, places: readonly number[]): number {
    this.nodes.push(kind, places.length)
    for (const place of places) this.nodes.push(place)
    return this.count++
  }

  private leaf(thing: unknown): number {
    return -this.leaves.push(thing)
  }

  private remember(thing: unknown, place: number): number {
    this.places.set(thing, place)
    return place
  }

  private grow(by: number): void {
    if ((this.size += by) > this.most)
      throw new GabError('limit', `more than ${this.most} values cannot go to another thread at once`)
  }
}
