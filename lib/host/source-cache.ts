// The sources that an interpreter has evaluated lately, compiled, so that `eval` of the same text is nearly as quick as
// a compiled script. One text has several entries if it was compiled with different bindings, names or limits.

import { Source } from '../base/source.js'
import type { Environment } from '../resolver/scope.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { AllLimits } from '../scheduler/limits.js'
import { internalized } from '../text/ropes.js'
import { compileFor } from '../modules/compile.js'
import { withParams } from './namespace.js'
import { ParamBinder } from '../projection/param-binder.js'

const MAX_SOURCES = 256
const MAX_CHARACTERS = 2 ** 18
const MAX_PER_SOURCE = 4

interface CachedSource {
  readonly binder: ParamBinder
  readonly name: string
  readonly limits: AllLimits
  /** The names that the compiler asked about, by whether they were among the bindings. */
  readonly given: readonly string[]
  readonly notGiven: readonly string[]
}

export class SourceCache {
  private readonly entries = new Map<string, CachedSource[]>()
  private characters = 0

  constructor(
    private readonly interpreter: Interpreter,
    private readonly globals: Environment,
  ) {}

  find(text: string, name: string, bindings: object, limits: AllLimits): ParamBinder | undefined {
    for (const entry of this.entries.get(text) ?? [])
      if (entry.name === name && fits(entry, bindings, limits)) return entry.binder
    return undefined
  }

  add(text: string, name: string, bindings: object, limits: AllLimits): ParamBinder {
    const entries = this.entries.get(text) ?? []
    const [given, notGiven] = [new Set<string>(), new Set<string>()]
    const environment = withParams(this.globals, Object.keys(bindings), (asked, isGiven) =>
      (isGiven ? given : notGiven).add(asked),
    )
    const program = compileFor(this.interpreter, new Source(name, text), environment, limits)
    const binder = new ParamBinder(program, this.interpreter.definitions)
    this.keep(text, [
      { binder, name, limits, given: [...given].map(internalized), notGiven: [...notGiven].map(internalized) },
      ...entries,
    ])
    return binder
  }

  /** For when the globals change, whose values are compiled in. */
  clear(): void {
    this.entries.clear()
    this.characters = 0
  }

  private keep(text: string, entries: CachedSource[]): void {
    if (text.length > MAX_CHARACTERS / 4) return
    if (!this.entries.has(text)) this.characters += text.length
    this.entries.set(text, entries.slice(0, MAX_PER_SOURCE))
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= MAX_SOURCES && this.characters <= MAX_CHARACTERS) break
      this.entries.delete(oldest)
      this.characters -= oldest.length
    }
  }
}

function fits(entry: CachedSource, bindings: object, { nesting, sourceLength }: AllLimits): boolean {
  if (nesting !== entry.limits.nesting || sourceLength !== entry.limits.sourceLength) return false
  for (const name of entry.given) if (!Object.prototype.propertyIsEnumerable.call(bindings, name)) return false
  for (const name of entry.notGiven)
    if (name in bindings && Object.prototype.propertyIsEnumerable.call(bindings, name)) return false
  return true
}
