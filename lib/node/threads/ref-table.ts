// What one end of the connection between home and a worker remembers about the values that have crossed it.
//
// A large record is "held": the receiver caches it under a key, so that it is sent only once. An object that cannot be
// copied is "lent": the worker gets a stand-in (a proxy), and home keeps the object alive for as long as the stand-in
// lives. Each packet also tells the other end which of these have been garbage-collected.

import { TAKE } from '../../builtins/sequences/cursors.js'
import { Native } from '../../runtime/blocks.js'
import { specOf } from '../../runtime/builtin.js'
import type { Interpreter } from '../../scheduler/interpreter.js'
import { EMPTY_OBJECT, type GabRecord } from '../../values/record/record.js'
import { ELLIPSIS } from '../../values/show.js'
import { BoxType } from '../../values/types.js'
import type { Identities } from './identities.js'
import { SHARED_PROTOTYPES } from './stand-ins.js'

export interface Packet {
  /**
   * For each node: its kind, the number of its parts, and the place of each part. A place is the index of an earlier
   * node or, if negative, refers to one of the `leaves`.
   */
  readonly nodes: Int32Array
  readonly leaves: readonly unknown[]
  /** About how many values it holds. */
  readonly size: number
  /** Set if the receiver can discard all the records that it has cached so far. */
  readonly isFresh: boolean
  /** The keys of cached records that the receiver can discard. */
  readonly dropped: readonly number[]
  /** The ids of stand-ins that were garbage-collected, each with the number of times that it had been received. */
  readonly returned: readonly Loan[]
}

export interface Loan {
  readonly id: number
  count: number
}

export enum Part {
  Array,
  Object,
  Known,
  Message,
  Generated,
  List,
  Keys,
  Row,
  Lazy,
  Shape,
  Binary,
  Date,
  Long,
  Table,
  Hold,
  Held,
  Source,
  Closure,
  Made,
  Lent,
  Returned,
}

export class RefTable {
  /**
   * Objects that every thread has its own copy of, such as builtins. All list them in one order, so an index is sent.
   */
  readonly known: readonly object[]
  readonly placesOfKnown: ReadonlyMap<object, number>
  /** The records that the other end has cached, and those that this end has cached for it. */
  heldThere = new WeakMap<GabRecord, number>()
  readonly heldHere = new Map<number, GabRecord>()
  lastKey = 0
  /** On a worker: the stand-ins for the objects that home has lent it. */
  readonly borrowed = new WeakMap<object, Loan>()
  private readonly lent = new Map<number, Loan & { readonly thing: object }>()
  private readonly dropped: number[] = []
  private readonly returned: Loan[] = []
  private isFresh = false
  private readonly collected = new FinalizationRegistry<number | Loan>((note) =>
    typeof note === 'number' ? this.dropped.push(note) : this.returned.push(note),
  )

  constructor(
    readonly interpreter: Interpreter,
    readonly identities: Identities,
  ) {
    const specs = [...interpreter.definitions.builtins.values()].flat().map(specOf)
    const boxTypes = specs.flatMap((spec) =>
      spec instanceof Native && spec.receiverType instanceof BoxType ? spec.receiverType : [],
    )
    this.known = [
      ...specs.filter((spec) => typeof spec === 'object'),
      ...boxTypes,
      TAKE,
      EMPTY_OBJECT,
      ELLIPSIS,
      ...SHARED_PROTOTYPES,
    ]
    this.placesOfKnown = new Map(this.known.map((thing, place) => [thing, place]))
  }

  noteHeld(record: GabRecord, key: number): void {
    this.heldThere.set(record, key)
    this.collected.register(record, key)
  }

  /** Resets the other end's cache, so that every record is sent in full the next time. */
  forgetHeld(): void {
    this.heldThere = new WeakMap()
    this.isFresh = true
  }

  noteLent(thing: object): void {
    const id = this.identities.idOf(thing)
    this.lent.set(id, { id, thing, count: (this.lent.get(id)?.count ?? 0) + 1 })
  }

  noteBorrowed(standIn: object, id: number): void {
    const loan = this.borrowed.get(standIn) ?? { id, count: 0 }
    if (loan.count++ > 0) return
    this.borrowed.set(standIn, loan)
    this.collected.register(standIn, loan)
  }

  takeNotes(): Pick<Packet, 'isFresh' | 'dropped' | 'returned'> {
    const { isFresh } = this
    this.isFresh = false
    return { isFresh, dropped: this.dropped.splice(0), returned: this.returned.splice(0) }
  }

  readNotes({ dropped, returned }: Packet): void {
    for (const key of dropped) this.heldHere.delete(key)
    for (const { id, count } of returned) {
      const loan = this.lent.get(id) as Loan
      if ((loan.count -= count) === 0) this.lent.delete(id)
    }
  }
}
