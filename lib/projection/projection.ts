// Converting only what a source reads. A Projection is the plan for one value: which fields to copy, and the projection
// of each. They are copied when the data is passed, into a lazy record. Data that does not fit the plan is converted whole.

import { checkCount } from '../base/meter.js'
import { fromMethod } from '../interop/convert.js'
import { boxThatHeld } from '../interop/opened-boxes.js'
import { internalized } from '../text/ropes.js'
import { isPlain } from '../values/foreign.js'
import { bool, Message } from '../values/message.js'
import { Layout } from '../values/record/layout.js'
import { LazyStorage } from '../values/record/lazy-storage.js'
import { listOf, type GabRecord } from '../values/record/record.js'
import { isIndexBelow } from '../values/record/storage.js'
import { brief } from '../values/show.js'
import type { Value } from '../values/value.js'
import type { AccessPaths } from './access-paths.js'
import type { Conversion } from './conversion.js'
import { FieldReader, hasProperty, propertiesOf } from './field-reader.js'
import { HostSource } from './host-source.js'

/** One key that a source reads. */
interface Field {
  readonly key: Value
  /** The name of the property. */
  readonly name: string
  readonly isRequired: boolean
  readonly projection: Projection
}

export class Projection {
  /** The keys that it reads, and the ones that must not be there. */
  readonly sought: Layout
  private readonly fields: readonly Field[]
  private readonly layout: Layout
  private readonly reader: FieldReader<Field>
  /** The fields that an array may have, in the order of their positions. */
  private readonly positions: readonly Field[]
  /** With fewer required fields than this, some read will fail. */
  private readonly requiredCount: number
  private readonly items: Projection | undefined
  /** Names that are both a possible key and a builtin. The plan holds only if each is what it was taken for. */
  private readonly assumptions: readonly (readonly [name: string, isKey: boolean])[]
  private readonly fitsObjects: boolean
  private readonly fitsArrays: boolean

  /** `path` is what an error calls the value. */
  constructor(
    paths: AccessPaths,
    readonly path: string,
  ) {
    const { isWhole, isSized, items, builtinsBehindKeys } = paths
    const fields = Array.from(isWhole ? [] : paths.keys, ([key, inner]) => {
      const name = key instanceof Message ? internalized(key.name) : brief(key)
      return { key, name, isRequired: inner.isRequired, projection: new Projection(inner, `${path}.${name}`) }
    })
    const keys = fields.map(({ key }) => key)
    this.fields = fields
    this.layout = new Layout(keys)
    this.sought = new Layout([...new Set([...keys, ...builtinsBehindKeys])])
    this.reader = new FieldReader(fields)
    this.positions = fields
      .filter(({ key }) => isIndexBelow(key, Infinity))
      .sort((a, b) => Number(a.key) - Number(b.key))
    this.requiredCount = paths.requiresStringKey ? Infinity : countRequired(fields)
    this.items = items && !isWhole ? new Projection(items, `${path}[…]`) : undefined
    this.assumptions = [
      ...fields.filter(({ key }) => paths.under(key).hasOtherMeaning).map(({ name }) => [name, true] as const),
      ...Array.from(builtinsBehindKeys, ({ name }) => [internalized(name), false] as const),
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
    if (!Array.isArray(data)) {
      const values = this.reader.read(data)
      return this.copyFields(data, this.reader.lastFound, values, undefined, conversion)
    }
    if (this.items) return this.copyItems(data, this.items, conversion)
    const { length } = data
    const present = this.positionsBelow(length)
    return this.copyFields(data, present, propertiesOf(data, present), length, conversion)
  }

  /** It reads no field, so that a getter runs only once whichever way the data is converted. */
  private fits(data: object): boolean {
    if (Array.isArray(data) ? !this.fitsArrays : !this.fitsObjects || !isPlain(data)) return false
    return (this.assumptions.length === 0 || this.assumptionsHold(data)) && boxThatHeld(data) === undefined
  }

  private assumptionsHold(data: object): boolean {
    return this.assumptions.every(([name, isKey]) => hasProperty(data, name) === isKey)
  }

  private positionsBelow(length: number): readonly Field[] {
    const end = this.positions.findIndex(({ key }) => (key as number) >= length)
    const present = end < 0 ? this.positions : this.positions.slice(0, end)
    return present.length === this.fields.length ? this.fields : present
  }

  private copyItems(data: readonly unknown[], items: Projection, conversion: Conversion): GabRecord {
    checkCount(data.length)
    const row = new Array<Value>(data.length)
    for (let index = 0; index < row.length; index++) row[index] = items.convert(data[index], conversion)
    const list = listOf(row)
    conversion.remember(data, this, list, 1 + row.length)
    return list
  }

  /** `present` are the fields that `data` has, and `values` theirs, which it converts in place. `length` is set for an array. */
  private copyFields(
    data: object,
    present: readonly Field[],
    values: unknown[],
    length: number | undefined,
    conversion: Conversion,
  ): GabRecord {
    const owner = length === undefined ? data : undefined
    const work = 1 + (owner ? this.reader.lastWork : present.length)
    for (let index = 0; index < values.length; index++) {
      const value = values[index]
      if (typeof value === 'number' || typeof value === 'string') continue
      values[index] = present[index].projection.convert(value, conversion, owner)
    }
    const isComplete = present === this.fields
    const layout = isComplete ? this.layout : new Layout(present.map(keyOf))
    const record = new LazyStorage(layout, values as Value[], length, new HostSource(data, this, conversion)).toRecord()
    // The error for a missing key shows the data, and must show it as it is now.
    if (isComplete ? this.requiredCount === Infinity : countRequired(present) < this.requiredCount) record.preview()
    conversion.remember(data, this, record, work)
    return record
  }
}

const keyOf = ({ key }: Field): Value => key

function countRequired(fields: readonly Field[]): number {
  return fields.reduce((count, { isRequired }) => count + Number(isRequired), 0)
}
