// Looking into the modules that a source uses: what each defines, and what it answers. None of them is run.

import type { GabError } from '../base/errors.js'
import type { Source } from '../base/source.js'
import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Environment } from '../resolver/scope.js'
import { literalStringsOf, type Send, type Term } from '../resolver/tree.js'
import type { Value } from '../values/value.js'
import { ANYTHING, just, UNKNOWN, type TupleType } from './types/abstract-type.js'
import { typeOfValue } from './types/of-values.js'

/** What a `use` would find: Gab source, a builtin module, a described one, a data file, or nothing. */
export type ModulePreview =
  | { readonly source: Source; readonly id: string; readonly isLoaded: boolean }
  | { readonly value: Value }
  | Pick<OwnDefinitions, 'described'>
  | { readonly isData: true }
  | { readonly absence: GabError }

export interface ModuleViewer {
  /** The names that a module can read. */
  readonly globals: Environment
  /** It answers nothing if there is no telling without waiting, or without running the module. */
  preview(self: string, member: string | null, asker: Source): ModulePreview | undefined
}

export interface UsedModule {
  readonly own?: OwnDefinitions
  readonly answer: TupleType
  /** Set if it is Gab source that has been run already. */
  readonly isLoaded?: boolean
  /** Set if there is no such module, or none that compiles. */
  readonly absence?: GabError
}

/** One check reads at most this many modules, this deep. Of the others nothing is known. */
const MOST_MODULES = 200
const MOST_NESTED = 12

const DEFINES_NOTHING: OwnDefinitions = { places: new Map(), imported: new Set(), described: new Map(), isOpen: false }

export class UsedModules {
  private readonly bySend = new Map<Send, UsedModule | undefined>()
  private readonly byId = new Map<string, UsedModule | undefined>()
  private depth = 0

  /** `read` analyses a module's source. */
  constructor(
    private readonly viewer: ModuleViewer,
    private readonly read: (source: Source) => UsedModule,
  ) {}

  /** For a `use` that is sent to `receiver`. */
  usedBy(receiver: Term, send: Send): UsedModule | undefined {
    if (!this.bySend.has(send)) this.bySend.set(send, this.find(receiver, send))
    return this.bySend.get(send)
  }

  private find(receiver: Term, send: Send): UsedModule | undefined {
    const words = literalStringsOf(receiver, send)
    if (words === undefined || this.bySend.size > 10 * MOST_MODULES) return undefined
    const preview = this.viewer.preview(words[0], words.at(1) ?? null, send.span.source)
    if (preview === undefined) return undefined
    if ('absence' in preview) return { answer: ANYTHING, absence: preview.absence }
    if ('described' in preview) return { own: { ...DEFINES_NOTHING, ...preview }, answer: just(UNKNOWN) }
    if ('source' in preview) {
      const module = this.readOnce(preview.id, preview.source)
      return module && { ...module, isLoaded: preview.isLoaded }
    }
    return { own: DEFINES_NOTHING, answer: just('value' in preview ? typeOfValue(preview.value) : { kind: 'binary' }) }
  }

  private readOnce(id: string, source: Source): UsedModule | undefined {
    if (this.byId.has(id) || this.byId.size >= MOST_MODULES || this.depth >= MOST_NESTED) return this.byId.get(id)
    // A module that uses this one in turn learns nothing of it.
    this.byId.set(id, undefined)
    this.depth++
    this.byId.set(id, this.read(source))
    this.depth--
    return this.byId.get(id)
  }
}
