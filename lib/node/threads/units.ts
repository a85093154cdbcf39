// Sends compiled code to another thread. A compilation unit is sent as a "description": its source text and the values
// of the globals that it reads. The other thread compiles that and gets the same block prototypes in the same order, so
// an index is enough to identify one.

import { Source } from '../../base/source.js'
import { withParams } from '../../host/namespace.js'
import { programOf } from '../../modules/compile.js'
import { resolve } from '../../resolver/resolve.js'
import type { BlockPrototype, Realm, CompilationUnit } from '../../runtime/blocks.js'
import type { Interpreter } from '../../scheduler/interpreter.js'
import { DEFAULT_LIMITS, type AllLimits } from '../../scheduler/limits.js'
import { listOf, recordOf, type GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'

const NO_LIMITS: AllLimits = { ...DEFAULT_LIMITS, sourceLength: Infinity, nesting: Infinity }

const units = new WeakMap<Source, CompilationUnit>()
const descriptions = new WeakMap<Source, GabRecord>()
/** Keeps the code compiled from a description alive for as long as the description is. */
const compiled = new WeakMap<GabRecord, Source>()

/** The source and the index by which another thread finds `proto`. */
export function addressOf(proto: BlockPrototype): [Source, number] {
  const { unit } = proto
  units.set(unit.source, unit)
  return [unit.source, unit.protos.indexOf(proto)]
}

export function codeAt(source: Source, index: number): BlockPrototype {
  return (units.get(source) as CompilationUnit).protos[index]
}

/** A description is a record so that the other thread caches it, as it does large records, and it is sent only once. */
export function descriptionOf(source: Source): GabRecord {
  if (!descriptions.has(source)) {
    const outside = [...(units.get(source) as CompilationUnit).outside]
    const params = outside.flatMap(([name, { value }]) => (value === undefined ? name : []))
    const globals = outside.flatMap(([name, { value }]) => (value === undefined ? [] : [name, value]))
    descriptions.set(source, listOf([source.name, source.text, listOf(params), recordOf(globals)]))
  }
  return descriptions.get(source) as GabRecord
}

export function compileDescribed(description: GabRecord, realm: Realm): Source {
  const [name, text, params, globals] = description.valueList() as [string, string, GabRecord, GabRecord]
  const source = new Source(name, text)
  const environment = withParams(new Map(globals as Iterable<[string, Value]>), params.valueList() as string[])
  units.set(
    source,
    programOf(resolve(source, environment, NO_LIMITS, realm.definitions.arithmetic), realm as Interpreter).unit,
  )
  descriptions.set(source, description)
  compiled.set(description, source)
  return source
}
