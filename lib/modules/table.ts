// An interpreter's modules: where they are looked for, and those that have been used. `use` finds them here, and the
// checker previews them.

import { GabError, misuse, panic } from '../base/errors.js'
import { sourceOf } from '../base/misuse.js'
import type { Source } from '../base/source.js'
import { builtinModules } from '../builtins/names.js'
import type { ModulePreview, ModuleViewer } from '../checker/used-modules.js'
import { LIBRARY } from '../hints/library.js'
import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Environment } from '../resolver/scope.js'
import type { Native } from '../runtime/blocks.js'
import type { Lock } from '../scheduler/lock.js'
import { isPromiseLike } from '../scheduler/waits.js'
import { NIL } from '../values/message.js'
import { brief, shorten } from '../values/show.js'
import type { Value } from '../values/value.js'
import { partsOf, type FoundModule, type ModuleLoader, type ModuleRequest } from './loaders.js'

const CGAB_PACKAGE = /^github\.com\/gab-language\/cgab@[^/]+$/
const LONGEST_REMEMBERED = 512
const MOST_REMEMBERED = 10_000

/** What one `use` asks for. */
export interface Wanted {
  readonly name: string
  readonly parts: ModuleRequest['parts']
  readonly isCgabs: boolean
}

interface LibraryModule {
  readonly load: Native
  readonly everyUse: boolean
  readonly described: (() => OwnDefinitions['described']) | undefined
}

/** A module that has been located: Gab source, a data file, or one that the host has written in JavaScript. */
export type Found = { readonly name: string; readonly id?: string | undefined } & (
  { readonly source: Source } | { readonly bytes: Uint8Array } | LibraryModule
)

export interface Module {
  readonly name: string
  readonly lock: Lock
  wasTried?: boolean
  /** Set once it has run. */
  loaded?: { readonly found: Found; readonly values: readonly Value[] }
}

/** A call of one of the host's loaders, for whoever is searching to make. */
export type Question = readonly [load: ModuleLoader, name: string, request: ModuleRequest]

/** @internal */
export function moduleTable(): ModuleTable {
  return new ModuleTable()
}

export function wantedBy(self: string, member: string | null): Wanted {
  const parts = member === null ? partsOf(self) : ([self, member] as const)
  return { name: member === null ? self : `${self}/${member}`, parts, isCgabs: CGAB_PACKAGE.test(parts?.[0] ?? self) }
}

/** Using cgab's package with no module name asks for its prelude, which is always loaded here. */
export function builtinModule({ parts, isCgabs }: Wanted): Value | undefined {
  return isCgabs ? (parts ? builtinModules.get(parts[1]) : NIL) : undefined
}

export class ModuleTable implements ModuleViewer {
  /** The globals that are visible to a module. */
  globals: Environment = new Map()
  readonly loaders: ModuleLoader[] = []
  /** The modules of Gab's own library that the host has added. */
  readonly library = new Map<string, LibraryModule>()
  /** The `id` of each module's source. */
  readonly ids = new WeakMap<Source, string>()
  /** Modules that have run or are running, by their id or name. */
  readonly modules = new Map<string, Module>()
  /** Those that have run, by the name that was asked for, with who asked if that may matter. */
  private readonly used = new Map<string, Module>()

  /** What the modules have answered, for the memory limit. */
  get held(): unknown[] {
    return Array.from(this.modules.values(), ({ loaded }) => loaded?.values)
  }

  /** What loaders are told of the source that has a `use`. */
  originOf(asker: Source | undefined): string {
    return asker ? (this.ids.get(asker) ?? asker.name) : ''
  }

  /** The module that an earlier `use` has found. With no `from`, only one that is the same for everybody. */
  recall(name: string, from?: string): Module['loaded'] {
    return (this.used.get(name) ?? (from === undefined ? undefined : this.used.get(`${from}\0${name}`)))?.loaded
  }

  remember(name: string, from: string, found: Found, module: Module): void {
    // A script can spell one module's name in endless ways. A name that is not remembered is just looked for again.
    if (name.length > LONGEST_REMEMBERED || this.used.size >= MOST_REMEMBERED) return
    this.used.set(found.id === undefined ? name : `${from}\0${name}`, module)
  }

  /** Yields each question for a loader, and is given the answer. It ends with the module, or the error for its absence. */
  *search({ name, parts, isCgabs }: Wanted, from: string): Generator<Question, Found | GabError, FoundModule> {
    const ofCgab = isCgabs && parts && this.fromLibrary(parts[1])
    if (ofCgab) return ofCgab
    const places: string[] = []
    // A name with a colon is first passed to the loaders unchanged, and then as `package/module`.
    for (const asked of new Set([name, parts?.join('/') ?? name])) {
      for (const load of this.loaders) {
        const found = yield [load, asked, asked === parts?.join('/') ? { from, parts } : { from }]
        if (typeof found === 'string') return this.fromSource(sourceOf(found, asked), undefined)
        if (found && typeof found === 'object' && 'source' in found)
          return this.fromSource(sourceOf(found.source, found.name ?? asked), found.id)
        if (found && typeof found === 'object' && 'bytes' in found)
          return { name: found.name, id: found.id, bytes: found.bytes }
        if (found && !Array.isArray((found as { tried?: unknown }).tried))
          throw misuse(`the source of the module ${brief(name)} must be a string`)
        places.push(...(found?.tried ?? ["the host's modules"]))
      }
    }
    return this.fromLibrary(name) ?? this.missing(name, isCgabs ? parts?.[1] : undefined, places)
  }

  preview(self: string, member: string | null, asker: Source): ModulePreview | undefined {
    const [wanted, from] = [wantedBy(self, member), this.originOf(asker)]
    const value = builtinModule(wanted)
    if (value !== undefined) return { value }
    const found = this.recall(wanted.name, from)?.found ?? this.searchAtOnce(wanted, from)
    if (found instanceof GabError) return { absence: found }
    if (found === undefined || 'load' in found) return found?.described && { described: found.described() }
    if ('bytes' in found) return { isData: true }
    const id = found.id ?? found.name
    const loaded = this.modules.get(id)?.loaded?.found
    return { id, source: loaded && 'source' in loaded ? loaded.source : found.source, isLoaded: loaded !== undefined }
  }

  /** It gives up if a loader has to wait, or fails. That is left for `use` to meet. */
  private searchAtOnce(wanted: Wanted, from: string): Found | GabError | undefined {
    const search = this.search(wanted, from)
    try {
      for (let step = search.next(); ;) {
        if (step.done) return step.value
        const [load, name, request] = step.value
        if (Object.prototype.toString.call(load) === '[object AsyncFunction]') return undefined
        const answer = load(name, request)
        if (isPromiseLike(answer)) return void answer.then(undefined, () => {})
        step = search.next(answer)
      }
    } catch {
      return undefined
    }
  }

  private fromSource(source: Source, id: string | undefined): Found {
    if (id !== undefined) this.ids.set(source, id)
    return { name: source.name, id, source }
  }

  private fromLibrary(name: string): Found | undefined {
    const module = this.library.get(name)
    return module && { name, id: `\0${name}`, ...module }
  }

  /** `cgabName` is set if the module was requested from cgab's package. */
  private missing(name: string, cgabName: string | undefined, places: readonly string[]): GabError {
    const bare = cgabName ?? name
    const hint = LIBRARY.has(bare)
      ? 'the host can add it with library(), from gab-lang/library'
      : builtinModules.has(bare)
        ? `the builtin one is 'github.com/gab-language/cgab@0.1.4'.use '${name}'`
        : undefined
    const names = [...builtinModules.keys(), ...this.library.keys()].join(', ')
    if (cgabName !== undefined) return panic(`there is no builtin module ${brief(cgabName)}; there are ${names}`, hint)
    const where =
      places.length > 0 ? `tried ${shorten([...new Set(places)].join(', '))}` : 'the host has given no modules'
    return panic(`there is no module ${brief(name)}: ${where}`, hint)
  }
}
