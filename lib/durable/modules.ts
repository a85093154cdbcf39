// A run's modules. The journal keeps each answer of the host's loaders, so that to edit a module, or to add one, never
// changes a run that is under way.

import { GabError, hostError, misuse } from '../base/errors.js'
import type { Source } from '../base/source.js'
import type { FoundModule, ModuleLoader } from '../modules/loaders.js'
import { builtinModule, moduleTable, wantedBy, type Found, type ModuleTable, type Wanted } from '../modules/table.js'
import { resolveIgnoringNames } from '../resolver/resolve.js'
import { eachTerm, isUse, literalStringsOf } from '../resolver/tree.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import { isPromiseLike } from '../scheduler/waits.js'
import { brief } from '../values/show.js'
import { fromBase64, toBase64 } from './journal/base64.js'
import type { ModuleAnswer } from './journal/entries.js'

type Question = Omit<ModuleAnswer, 'found'>

export class RunModules {
  /** Hears of each answer that the journal does not have yet. */
  onAnswer: (answer: ModuleAnswer) => void = () => {}
  /** Hears of a loader that has thrown. A replay might not meet that again, so no script may act on it. */
  onFailure: (error: GabError) => void = () => {}
  private readonly table: ModuleTable
  private readonly hostLoaders: readonly ModuleLoader[]
  private readonly answers = new Map<string, ModuleAnswer>()

  /** It takes the place of the interpreter's loaders. */
  constructor(private readonly interpreter: Interpreter) {
    this.table = interpreter.state(moduleTable)
    this.hostLoaders = this.table.loaders.splice(0, Infinity, (asked, request) =>
      this.load({ asked, from: '', ...request }),
    )
  }

  /** Forgets every answer but these. */
  keepTo(answers: readonly ModuleAnswer[]): void {
    this.answers.clear()
    for (const answer of answers) this.answers.set(keyOf(answer), answer)
  }

  /** For a new run: finds every module that `source` names, and those that they name. None is run. */
  async gather(source: Source): Promise<ModuleAnswer[]> {
    const [sources, ids] = [[source], new Set<string>()]
    for (const asker of sources) {
      for (const wanted of this.wantedIn(asker)) {
        const found = await this.find(wanted, this.table.originOf(asker))
        if (!('source' in found) || ids.has(found.id ?? found.name)) continue
        ids.add(found.id ?? found.name)
        sources.push(found.source)
      }
    }
    return [...this.answers.values()]
  }

  private wantedIn(source: Source): Wanted[] {
    const wanted: Wanted[] = []
    if (!source.text.includes('use')) return wanted
    try {
      eachTerm(resolveIgnoringNames(source, this.interpreter.options.limits).body, (term) => {
        const names = isUse(term) && literalStringsOf(term.first, term.sends[0])
        if (names) wanted.push(wantedBy(names[0], names.at(1) ?? null))
      })
    } catch (thrown) {
      // A syntax error is left for the run to meet.
      if (!(thrown instanceof GabError)) throw thrown
    }
    return wanted.filter((each) => builtinModule(each) === undefined)
  }

  private async find(wanted: Wanted, from: string): Promise<Found | GabError> {
    const search = this.table.search(wanted, from)
    try {
      for (let step = search.next(); ;) {
        if (step.done) return step.value
        const [load, asked, request] = step.value
        step = search.next(await load(asked, request))
      }
    } catch (thrown) {
      throw hostError(thrown)
    }
  }

  private load(question: Question): ReturnType<ModuleLoader> {
    const known = this.answers.get(keyOf(question))
    try {
      return known ? foundIn(known) : this.askLoaders(question, 0, [])
    } catch (thrown) {
      this.onFailure(hostError(thrown))
      throw thrown
    }
  }

  /** Asks the loaders from `index` on. It answers a promise only if one of them does. */
  private askLoaders(question: Question, index: number, tried: readonly string[]): ReturnType<ModuleLoader> {
    if (index === this.hostLoaders.length) return this.keep(question, { tried })
    const { asked, ...request } = question
    const next = (found: FoundModule): ReturnType<ModuleLoader> => {
      if (typeof found === 'string') return this.keep(question, { name: asked, source: found })
      if (!found || (typeof found === 'object' && 'tried' in found))
        return this.askLoaders(question, index + 1, [...tried, ...(found?.tried ?? ["the host's modules"])])
      const {
        name = asked,
        id,
        source,
        bytes,
      } = found as Partial<Record<'name' | 'id' | 'source', string> & { bytes: Uint8Array }>
      if (typeof source === 'string') return this.keep(question, { name, id, source })
      if (bytes) return this.keep(question, { name, id, base64: toBase64(bytes) })
      throw misuse(`the source of the module ${brief(asked)} must be a string`)
    }
    const answer = this.hostLoaders[index](asked, request)
    return isPromiseLike(answer) ? Promise.resolve(answer).then(next) : next(answer)
  }

  private keep(question: Question, found: ModuleAnswer['found']): FoundModule {
    // A computed name may lead to a module that is kept already, and that has been edited since.
    const same =
      'name' in found ? [...this.answers.values()].find((kept) => idOf(kept.found) === idOf(found)) : undefined
    const answer = { ...question, found: same?.found ?? found }
    this.answers.set(keyOf(question), answer)
    this.onAnswer(answer)
    return foundIn(answer)
  }
}

function idOf(found: ModuleAnswer['found']): string | undefined {
  return 'name' in found ? (found.id ?? found.name) : undefined
}

function keyOf({ asked, from, parts }: Question): string {
  return JSON.stringify([asked, from, parts])
}

function foundIn({ found }: ModuleAnswer): FoundModule {
  if ('tried' in found) return found
  const place = { name: found.name, ...(found.id !== undefined && { id: found.id }) }
  return 'source' in found ? { ...place, source: found.source } : { ...place, bytes: fromBase64(found.base64) }
}
