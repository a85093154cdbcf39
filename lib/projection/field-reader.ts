// Reads those of an object's properties that a source uses, each of them once.
//
// To go through an object's names is several times as fast as to ask for each field, unless the object is large. So a
// reader asks for each only after it has met a large object, and only for as long as it seldom asks in vain. Either way
// its work is in proportion to the size of the objects, however many fields there are.

const FEW = 16

interface Named {
  readonly name: string
}

export class FieldReader<Field extends Named> {
  /** The fields that the last object had. If it had them all, this is the very array that the reader was made with. */
  lastFound: readonly Field[]
  /** How many names were looked at for the last object. */
  lastWork = 0
  private readonly byName: ReadonlyMap<string, Field>
  private asksForEach = false

  constructor(private readonly fields: readonly Field[]) {
    this.lastFound = fields
    this.byName = new Map(fields.map((field) => [field.name, field]))
  }

  /** Answers the values of the fields that `data` has, in the order of `lastFound`. */
  read(data: object): unknown[] {
    const { fields } = this
    if (this.asksForEach) return this.askForEach(data)
    if (fields.length > FEW) return this.lookUpEachName(data)
    const values = new Array<unknown>(fields.length)
    let count = 0
    let found = 0
    for (const name in data) {
      count++
      let position = fields.length - 1
      while (position >= 0 && fields[position].name !== name) position--
      if (position < 0 || !Object.prototype.hasOwnProperty.call(data, name)) continue
      // Inside the loop, the engine knows where the property is and need not search for it.
      values[position] = (data as Record<string, unknown>)[name]
      found++
    }
    this.asksForEach = count > FEW
    this.lastWork = count
    this.lastFound = fields
    return found === fields.length ? values : this.withoutMissing(values)
  }

  private withoutMissing(values: readonly unknown[]): unknown[] {
    const isPresent = (_: unknown, position: number): boolean => Object.hasOwn(values, position)
    this.lastFound = this.fields.filter(isPresent)
    return values.filter(isPresent)
  }

  private lookUpEachName(data: object): unknown[] {
    const names = Object.keys(data)
    this.asksForEach = names.length > this.fields.length
    return this.readFound(
      data,
      names.flatMap((name) => this.byName.get(name) ?? []),
      names.length,
    )
  }

  private askForEach(data: object): unknown[] {
    const present = this.fields.filter(({ name }) => hasProperty(data, name))
    this.asksForEach = this.fields.length - present.length <= FEW + present.length
    return this.readFound(data, present, present.length)
  }

  private readFound(data: object, present: readonly Field[], work: number): unknown[] {
    const found = present.length === this.fields.length ? this.fields : present
    const values = propertiesOf(data, found)
    // A getter may run the same script, and so use this reader. These are therefore set last.
    this.lastFound = found
    this.lastWork = work
    return values
  }
}

export function propertiesOf(data: object, fields: readonly Named[]): unknown[] {
  return fields.map(({ name }) => (data as Record<string, unknown>)[name])
}

/** Whether it is an own enumerable property, which alone are converted. */
export function hasProperty(data: object, name: string): boolean {
  return Object.prototype.propertyIsEnumerable.call(data, name)
}
