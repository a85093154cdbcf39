// Converting only what a source reads. A Projection is the plan for one value: which fields to copy, and the projection
// of each. They are copied when the data is passed, into a lazy record. Data that does not fit the plan is converted whole.

import type { AccessPaths } from './access-paths.js'
import { checkCount } from '../base/meter.js'
import { internalized } from '../text/ropes.js'
import { isIndexBelow } from '../values/record/storage.js'
import { isPlain } from '../values/foreign.js'
import { Layout } from '../values/record/layout.js'
import { LazyStorage } from '../values/record/lazy-storage.js'
import { bool, Message } from '../values/message.js'
import { listOf, type GabRecord } from '../values/record/record.js'
import { brief } from '../values/show.js'
import type { Value } from '../values/value.js'
import type { Conversion } from './conversion.js'
import { HostSource } from './host-source.js'
import { fromMethod } from '../interop/from-js.js'
import { boxThatHeld } from '../interop/opened-boxes.js'

const FEW_PROPERTIES = 16

type Properties = Readonly<Record<string, unknown>>

/** One key that a source reads. */
interface Field {
  readonly key: Value
  /** The name of the property. */
  readonly name: string
  readonly paths: AccessPaths
  readonly projection: Projection
}

export class Projection {
  private readonly fields: readonly Field[]
  private readonly keys: Layout
  /** Those keys, and the ones that must not be there. */
  readonly sought: Layout
  private readonly items: Projection | undefined
  /** Names that are both a possible key and a builtin. The plan holds only if each is what it was taken for. */
  private readonly assumptions: readonly (readonly [name: string, isKey: boolean])[]
  private readonly fitsObjects: boolean
  private readonly fitsArrays: boolean
  private hasMetLarge = false

  /** `path` is what an error calls the value. */
  constructor(
    private readonly paths: AccessPaths,
    readonly path: string,
  ) {
    const { isWhole, isSized, items } = paths
    this.fields = Array.from(isWhole ? [] : paths.keys, ([key, inner]) => {
      const name = key instanceof Message ? internalized(key.name) : brief(key)
      return { key, name, paths: inner, projection: new Projection(inner, `${path}.${name}`) }
    })
    const keys = this.fields.map(({ key }) => key)
    this.keys = new Layout(keys)
    this.sought = new Layout([...new Set([...keys, ...paths.builtinsBehindKeys])])
    this.items = items && !isWhole ? new Projection(items, `${path}[…]`) : undefined
    this.assumptions = [
      ...this.fields.filter((field) => field.paths.hasOtherMeaning).map(({ name }) => [name, true] as const),
      ...Array.from(paths.builtinsBehindKeys, ({ name }) => [internalized(name), false] as const),
    ]
    this.fitsObjects = !isWhole && !items && !isSized && keys.every((key) => key instanceof Message)
    this.fitsArrays = !isWhole && keys.every((key) => typeof key === 'number') && (keys.length === 0 || !items)
  }

  /** `owner` is the object that `data` is a field of. */
  convert(data: unknown, conversion: Conversion, owner?: object): Value {
    if (typeof data === 'number' || typeof data === 'string') return data
    if (typeof data === 'boolean') return bool(data)
    if (typeof data === 'function') return fromMethod(data, owner)
    if (typeof data !== 'object' || data === null || conversion.hasGivenUp || !this.fits(data))
      return conversion.whole(data, this.path)

    const known = conversion.recall(data, this)
    if (known !== undefined) return known
    const workBefore = conversion.work
    const record = !Array.isArray(data)
      ? this.copyFields(data, undefined, conversion)
      : this.items
        ? this.copyItems(data, this.items, conversion)
        : this.copyFields(data, data.length, conversion)
    conversion.remember(data, this, record, workBefore)
    return record
  }

  /** It reads no field, so that a getter runs only once whichever way the data is converted. */
  private fits(data: object): boolean {
    if (Array.isArray(data) ? !this.fitsArrays : !this.fitsObjects || !isPlain(data)) return false
    return (this.assumptions.length === 0 || this.assumptionsHold(data)) && boxThatHeld(data) === undefined
  }

  private assumptionsHold(data: object): boolean {
    return this.assumptions.every(([name, isKey]) => hasField(data, name) === isKey)
  }

  private copyItems(data: readonly unknown[], items: Projection, conversion: Conversion): GabRecord {
    checkCount(data.length)
    conversion.work += data.length
    const row = new Array<Value>(data.length)
    for (let index = 0; index < row.length; index++) row[index] = items.convert(data[index], conversion)
    return listOf(row)
  }

  /** `length` is set for an array. */
  private copyFields(data: object, length: number | undefined, conversion: Conversion): GabRecord {
    const { fields } = this
    const slots =
      length === undefined ? this.readProperties(data as Properties, conversion) : this.readItems(data as unknown[])
    let misses = 0
    for (let index = 0; index < slots.length; index++) {
      if (slots[index] === undefined) misses++
      else
        slots[index] = fields[index].projection.convert(
          slots[index],
          conversion,
          length === undefined ? data : undefined,
        )
    }
    conversion.work += slots.length - misses
    const source = new HostSource(data, this, conversion)
    if (misses === 0 && !this.paths.requiresStringKey)
      return new LazyStorage(this.keys, slots as Value[], length, source).toRecord()

    conversion.noteMisses(misses)
    return this.incomplete(slots as (Value | undefined)[], length, source)
  }

  private incomplete(slots: (Value | undefined)[], length: number | undefined, source: HostSource): GabRecord {
    const found = new Layout(this.keys.list.filter((_, index) => slots[index] !== undefined))
    const values = slots.filter((value) => value !== undefined)
    const record = new LazyStorage(found, values, length, source).toRecord()
    // The error for a missing key shows the data, and must show it as it is now.
    const isLacking = ({ paths }: Field, index: number): boolean => paths.isRequired && slots[index] === undefined
    if (this.paths.requiresStringKey || this.fields.some(isLacking)) record.preview()
    return record
  }

  /** As `readProperties`, for an array. */
  private readItems(data: readonly unknown[]): unknown[] {
    return this.fields.map(({ key }) => (isIndexBelow(key, data.length) ? (data[key] ?? null) : undefined))
  }

  /** For each field: its value, `null` if that is `undefined`, or `undefined` if there is no such property. */
  private readProperties(data: Properties, conversion: Conversion): unknown[] {
    const { fields } = this
    const slots = new Array<unknown>(fields.length)
    if (this.hasMetLarge) return this.askForEach(data, slots)
    // To go through a few names is several times as fast as to ask for each.
    let count = 0
    for (const name in data) {
      if (++count > FEW_PROPERTIES) continue
      for (let index = 0; index < fields.length; index++)
        if (fields[index].name === name && Object.prototype.hasOwnProperty.call(data, name))
          slots[index] = data[name] ?? null
    }
    if (count <= FEW_PROPERTIES) return slots
    this.hasMetLarge = true
    conversion.noteMisses(count)
    return this.askForEach(data, slots)
  }

  private askForEach(data: Properties, slots: unknown[]): unknown[] {
    this.fields.forEach(({ name }, index) => {
      if (slots[index] === undefined && hasField(data, name)) slots[index] = data[name] ?? null
    })
    return slots
  }
}

function hasField(data: object, name: string): boolean {
  return Object.prototype.propertyIsEnumerable.call(data, name)
}
