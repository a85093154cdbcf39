// Finds which of the properties that a source reads an object has, and reads none of them.
//
// To go through an object's names is several times as fast as to ask for each field, unless the object is large. So a
// finder asks for each only after it has met a large object, and only for as long as it seldom asks in vain. Either way
// its work is in proportion to the size of the objects, however many fields there are.

const FEW = 16

export class FieldFinder<Field extends { readonly name: string }> {
  /** How many names the last search looked at. */
  lastWork = 0
  private readonly byName: ReadonlyMap<string, Field>
  private asksForEach = false

  constructor(private readonly fields: readonly Field[]) {
    this.byName = new Map(fields.map((field) => [field.name, field]))
  }

  /** If it has them all, this is the very array that the finder was made with. */
  fieldsIn(data: object): readonly Field[] {
    if (this.asksForEach) return this.askForEach(data)
    let count = 0
    let found = 0
    for (const name in data) {
      count++
      if (this.isWanted(name) && Object.prototype.hasOwnProperty.call(data, name)) found++
    }
    this.lastWork = count
    this.asksForEach = count > Math.max(FEW, this.fields.length)
    return found === this.fields.length ? this.fields : this.someOf(data)
  }

  private isWanted(name: string): boolean {
    const { fields } = this
    if (fields.length > FEW) return this.byName.has(name)
    for (let index = 0; index < fields.length; index++) if (fields[index].name === name) return true
    return false
  }

  private someOf(data: object): Field[] {
    return Object.keys(data).flatMap((name) => this.byName.get(name) ?? [])
  }

  private askForEach(data: object): readonly Field[] {
    const present = this.fields.filter(({ name }) => hasProperty(data, name))
    this.lastWork = present.length
    this.asksForEach = this.fields.length - present.length <= FEW + present.length
    return present.length === this.fields.length ? this.fields : present
  }
}

/** Whether it is an own enumerable property, which alone are converted. */
export function hasProperty(data: object, name: string): boolean {
  return Object.prototype.propertyIsEnumerable.call(data, name)
}
