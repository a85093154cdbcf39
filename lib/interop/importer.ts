// JavaScript values to Gab values. Only own enumerable keys are read, and anything that is not plain
// data goes into a box that answers nothing, so no script can reach a prototype through it.

import { isCollection, isKeyed, isRecord } from 'immutable'
import { asGabError, failure, misuse } from '../base/errors.js'
import { Cycle, Fork, Walk, type Folder, type PathStep } from '../base/fold.js'
import { checkCount } from '../base/meter.js'
import { arithmetic } from '../runtime/machine.js'
import { HeapGuard } from '../scheduler/heap-guard.js'
import { Binary, joinBytes } from '../values/binary.js'
import type { Box } from '../values/box.js'
import { CollectionBox, DateBox, isPlain, opaqueBox, PromiseBox } from '../values/foreign.js'
import { bool, intern, NIL } from '../values/message.js'
import { LOST_DIGITS_HINT } from '../values/numbers.js'
import { Layout } from '../values/record/layout.js'
import { EMPTY_OBJECT, keyedRow, listOf, recordOf } from '../values/record/record.js'
import { shorten } from '../values/show.js'
import { GabObject, type Value } from '../values/value.js'
import { boxOfInstance } from './instance-keys.js'
import { boxThatHeld } from './opened-boxes.js'
import { refuseOtherCopy, tagOf } from './other-copy.js'
import { Tuple } from './results.js'

/** Makes a block of a function, which gets `owner` as its `this`. */
type ImportFunction = (method: object, owner: object | undefined) => Value

const OBJECTS_BETWEEN_HEAP_CHECKS = 2 ** 13
const BYTES_PER_OBJECT = 300
/** To remember an object costs more than to copy fewer fields than this. */
const FEW_FIELDS = 24

/** @internal Converts the data of one call. An object that occurs in several places is converted once, if it is large. */
export class Importer implements Folder<unknown, Value> {
  readonly shareAfter = 256
  private walk = new Walk<unknown, Value>(this)
  private hasOpenedSet = false
  /** Binaries, typed arrays and sets. The walk takes each for one leaf, however much there is to copy. */
  private copies: Map<object, Value> | undefined = undefined
  private objectCount = 0
  private heapGuard: HeapGuard | undefined = undefined
  private memberImporter: Importer | undefined = undefined

  /**
   * A set whose members cannot be converted may still be passed through a script. So members are first `tried`, and
   * after a failure the data is read again with every set `shut`, which leaves its members until a script asks for
   * them.
   */
  constructor(
    private readonly importFunction: ImportFunction,
    private sets: 'tried' | 'open' | 'shut' = 'tried',
  ) {}

  read(data: unknown, name: string): Value {
    try {
      return this.walk.fold(data)
    } catch (thrown) {
      this.walk = new Walk<unknown, Value>(this)
      if (this.sets === 'tried' && this.hasOpenedSet) {
        this.sets = 'shut'
        return this.read(data, name)
      }
      if (!(thrown instanceof Cycle)) throw asGabError(thrown)
      throw misuse(`the host's data holds itself, at ${shorten(name + thrown.path.map(describeStep).join(''), 300)}`)
    }
  }

  visit(data: unknown): Value | Fork<unknown, Value> {
    if (typeof data !== 'object' || data === null) return fromLeaf(data, this.importFunction)
    if (++this.objectCount % OBJECTS_BETWEEN_HEAP_CHECKS === 0)
      (this.heapGuard ??= new HeapGuard()).check(BYTES_PER_OBJECT * OBJECTS_BETWEEN_HEAP_CHECKS, 0)
    const outcome =
      boxThatHeld(data) ?? visitContainer(data, this.importFunction) ?? this.copies?.get(data) ?? this.leafFor(data)
    if (!(outcome instanceof CollectionBox) || outcome === data || this.sets === 'shut' || ArrayBuffer.isView(data))
      return outcome
    this.hasOpenedSet = true
    return new Fork<unknown, Value>(outcome.members, (items) => outcome.filledWith(listOf(items)))
  }

  private leafFor(data: object): Value {
    const readMembers = (members: unknown[]): Value =>
      (this.memberImporter ??= new Importer(this.importFunction, 'open')).read(members, 'the set')
    const leaf = tagOf(data) === 'Uint8Array' ? new Binary(joinBytes([data as Uint8Array])) : boxFor(data, readMembers)
    const size = leaf instanceof Binary ? leaf.size / 16 : leaf instanceof CollectionBox ? leaf.members.length : 0
    if (size > FEW_FIELDS) (this.copies ??= new Map()).set(data, leaf)
    return leaf
  }
}

function fromLeaf(data: unknown, importFunction: ImportFunction): Value {
  if (isPrimitive(data)) return data
  if (typeof data === 'boolean') return bool(data)
  if (typeof data === 'bigint') return exactNumber(data)
  if (typeof data === 'function') return importFunction(data, undefined)
  return typeof data === 'symbol' ? opaqueBox(data) : NIL
}

/** Answers nothing for an object that becomes a binary or a box. */
function visitContainer(data: object, importFunction: ImportFunction): Value | Fork<unknown, Value> | undefined {
  if (Array.isArray(data)) return new Fork<unknown, Value>(data, listOf)
  if (data instanceof GabObject) return data as Value
  if (isPlain(data)) return visitPlain(data, importFunction)
  if (data instanceof Tuple) throw misuse('a tuple is several values, and cannot stand where one is needed')
  if (isRecord(data)) return visitPlain(data.toObject() as object, importFunction)
  if (isCollection(data)) checkCount((data as { size?: number }).size ?? 0)
  if (isKeyed(data) || tagOf(data) === 'Map')
    return new Fork<unknown, Value>([...(data as Iterable<[unknown, unknown]>)].flat(), (entries) => recordOf(entries))
  return isCollection(data) ? new Fork<unknown, Value>([...data], listOf) : undefined
}

function boxFor(data: object, readMembers: (members: unknown[]) => Value): Box {
  refuseOtherCopy(data)
  const tag = Object.prototype.toString.call(data)
  if (tag === '[object Date]' && !Number.isNaN((data as Date).getTime())) return new DateBox(data as Date, true)
  if (tag === '[object Promise]') return new PromiseBox(data as Promise<unknown>)
  if (tag === '[object Set]') return new CollectionBox(data, [...(data as Set<unknown>)], readMembers)
  const isTyped = ArrayBuffer.isView(data) && tag !== '[object DataView]'
  return isTyped ? new CollectionBox(data, (data as Float64Array).slice(), readMembers) : boxOfInstance(data)
}

function visitPlain(data: object, importFunction: ImportFunction): Value | Fork<unknown, Value> {
  const names = Object.keys(data)
  if (names.length === 0) return EMPTY_OBJECT
  const layout = layoutOf(names)
  const fields = names.map((name) => (data as Record<string, unknown>)[name])
  // Most objects hold nothing that needs a walk. A large one gets one all the same, so that it is remembered.
  let isFlat = fields.length <= FEW_FIELDS
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index]
    if (typeof field === 'boolean') fields[index] = bool(field)
    else if (typeof field === 'function') fields[index] = importFunction(field, data)
    else if (field === null) fields[index] = NIL
    else if (!isPrimitive(field)) isFlat = false
  }
  return isFlat ? keyedRow(layout, fields as Value[]) : new Fork<unknown, Value>(fields, joinPlain, layout)
}

function joinPlain(values: Value[], layout: Layout): Value {
  return keyedRow(layout, values)
}

export function isPrimitive(data: unknown): data is number | string {
  return typeof data === 'number' || typeof data === 'string'
}

function exactNumber(big: bigint): Value {
  const number = Number(big)
  if (Number.isSafeInteger(number)) return number
  if (arithmetic().isExact || (Number.isFinite(number) && BigInt(number) === big))
    return arithmetic().whole(number, () => big)
  const text = `the bigint ${shorten(String(big), 40)} has no exact Gab number; pass it as a string, or in a box`
  throw failure('type-mismatch', text, LOST_DIGITS_HINT)
}

function describeStep({ node, index }: PathStep): string {
  if (Array.isArray(node)) return `[${index}]`
  if (isPlain(node as object)) return `.${Object.keys(node as object)[index]}`
  return isKeyed(node) || tagOf(node) === 'Map' ? `[entry ${index >> 1}]` : `[${index}]`
}

// Hosts pass objects with the same few sets of keys over and over, but also with ever new ones: so a small cache.
const MAX_CACHED_KEYS = 32
const MAX_CACHED_NAMES = 256
const MAX_CACHED_PER_NAME = 8
const cachedLayouts = new Map<string, { names: string[]; layout: Layout }[]>()

/** It is not metered, since the record's row is charged as much. */
export function layoutOf(names: string[]): Layout {
  if (names.length > MAX_CACHED_KEYS) return new Layout(names.map(intern))
  const candidates = cachedLayouts.get(names[0]) ?? []
  for (const cached of candidates) {
    if (cached.names.length === names.length && cached.names.every((name, index) => name === names[index]))
      return cached.layout
  }
  const layout = new Layout(names.map(intern))
  if (cachedLayouts.size >= MAX_CACHED_NAMES) cachedLayouts.clear()
  cachedLayouts.set(names[0], [{ names, layout }, ...candidates.slice(0, MAX_CACHED_PER_NAME - 1)])
  return layout
}
