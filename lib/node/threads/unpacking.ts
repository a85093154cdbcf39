// Rebuilds a wire message from a packet. Packets update the RefTable, so every one must be unpacked, in the order in
// which they were sent.

import { forFree } from '../../base/meter.js'
import type { Source } from '../../base/source.js'
import { Closure } from '../../runtime/blocks.js'
import { withDefinitions } from '../../runtime/machine.js'
import { HeapGuard } from '../../scheduler/heap-guard.js'
import { Binary } from '../../values/binary.js'
import { factories } from '../../values/factories.js'
import { DateBox } from '../../values/foreign.js'
import { LongInteger } from '../../values/long-integer.js'
import { Layout } from '../../values/record/layout.js'
import { intern, Message } from '../../values/message.js'
import { asTable, keyedRow, listOf, type GabRecord } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import type { Value } from '../../values/value.js'
import { LazyStorage } from '../../values/record/lazy-storage.js'
import { CopiedSource } from './copied-source.js'
import { Part, type RefTable, type Packet } from './ref-table.js'
import { LARGE } from './packing.js'
import { standInFor, type StandInDescription } from './stand-ins.js'
import { codeAt, compileDescribed } from './units.js'

/** About what one value takes in the heap. */
const BYTES_PER_VALUE = 48

export function unpack(packet: Packet, refs: RefTable): unknown {
  const { nodes, leaves, size } = packet
  if (size >= LARGE) new HeapGuard().check(0, BYTES_PER_VALUE * size)
  if (packet.isFresh) refs.heldHere.clear()
  const things: unknown[] = []
  const open = (): void => {
    for (let at = 0; at < nodes.length;) {
      const kind: Part = nodes[at++]
      const parts: unknown[] = []
      for (let left = nodes[at++]; left > 0; left--, at++)
        parts.push(nodes[at] < 0 ? leaves[-1 - nodes[at]] : things[nodes[at]])
      things.push(BUILDERS[kind](parts as never, refs))
    }
  }
  withDefinitions(refs.interpreter.definitions, () => forFree(open))
  refs.readNotes(packet)
  return things.at(-1)
}

const BUILDERS: Record<Part, (parts: never, refs: RefTable) => unknown> = {
  [Part.Array]: (items) => items,
  [Part.Object]: (parts: unknown[]) => {
    const object: Record<string, unknown> = {}
    for (let index = 0; index < parts.length; index += 2) object[parts[index] as string] = parts[index + 1]
    return object
  },
  [Part.Known]: ([place]: [number], { known }) => known[place],
  [Part.Message]: ([name]: [string]) => intern(name),
  [Part.Generated]: ([id, name]: [number, string], { identities }) => identities.obtain(id, () => new Message(name)),
  [Part.List]: listOf,
  [Part.Keys]: (list: Value[]) => new Layout(list),
  [Part.Row]: (parts: [Layout, ...Value[]]) => keyedRow(parts[0], parts.slice(1) as Value[]),
  [Part.Lazy]: ([copied, fields, length, sought, keys, preview]: [
    Layout,
    Value[],
    number | undefined,
    Layout,
    Layout?,
    GabRecord?,
  ]) => new LazyStorage(copied, fields, length, new CopiedSource(sought, keys, preview)).toRecord(),
  [Part.Shape]: ([order]: [Layout]) => Shape.for(order),
  [Part.Binary]: ([bytes]: [Uint8Array]) => new Binary(new Uint8Array(bytes.buffer)),
  [Part.Date]: ([time]: [number]) => new DateBox(new Date(time)),
  [Part.Long]: ([whole]: [bigint]) => new LongInteger(whole),
  [Part.Table]: (values: Value[]) => asTable(listOf(values)),
  [Part.Hold]: ([key, record]: [number, GabRecord], { heldHere }) => {
    heldHere.set(key, record)
    return record
  },
  [Part.Held]: ([key]: [number], { heldHere }) => heldHere.get(key),
  [Part.Source]: ([id, description]: [number, GabRecord], { identities, interpreter }) =>
    identities.obtain(id, () => compileDescribed(description, interpreter)),
  [Part.Closure]: ([id, source, index, captures]: [number, Source, number, Value[]], { identities }) =>
    identities.obtain(id, () => new Closure(codeAt(source, index), captures)),
  [Part.Made]: ([id, place, ...parts]: [number, number, ...Value[]], { identities }) =>
    identities.obtain(id, () => factories[place](...(parts as never)) as object),
  [Part.Lent]: ([id, ...description]: [number, ...StandInDescription], refs) => {
    const standIn = refs.identities.obtain(id, () => standInFor(description))
    refs.noteBorrowed(standIn, id)
    return standIn
  },
  [Part.Returned]: ([id]: [number], { identities }) => identities.find(id),
}
