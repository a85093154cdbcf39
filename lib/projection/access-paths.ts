// Which parts of the host's data a source reads. Each param is followed through key reads, assignments, and the
// builtins that declare what they read (runtime/builtin.ts). A value that goes anywhere else "escapes": any part of it
// may be read, so it is needed whole.

import type { Span } from '../base/source.js'
import { needsArgument } from '../builtins/define.js'
import { INIT, NEXT } from '../builtins/sequences/cursors.js'
import { STEP } from '../builtins/sequences/reducers.js'
import { readSignature } from '../builtins/signature.js'
import { argumentsOf, type Send, type Term, type Tree, type Variable } from '../resolver/tree.js'
import { builtinOf, type Access, type Builtin } from '../runtime/builtin.js'
import type { Definitions } from '../runtime/definitions.js'
import type { Selector } from '../runtime/selector.js'
import { intern, Message } from '../values/message.js'
import { EMPTY } from '../values/record/record.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import type { OwnDefinitions } from './own-definitions.js'

/** Data nested deeper than this is converted whole, which needs no recursion. */
const MAX_DEPTH = 128

/** What is read of one value, and through `keys` and `items`, of the values inside it. */
export class AccessPaths {
  isWhole = false
  readonly keys = new Map<Value, AccessPaths>()
  /** What is read of each item, if a builtin steps through it. */
  items: AccessPaths | undefined = undefined
  /** Whether its size is read. */
  isSized = false
  /** Set if it must have a string key, which no plain object has. */
  requiresStringKey = false
  /** Builtins that are sent to it, but that a key of the same name would answer for. */
  readonly builtinsBehindKeys = new Set<Message>()

  // These three describe how the key that leads to this value is asked for.
  /** Set if the key is sent as a message, which something else answers if there is no such key. */
  hasOtherMeaning = false
  /** Set if the key is asked for in a way that finds a field of a plain object. */
  isNamed = false
  /** Set if it is an error for the key to be missing. */
  isRequired = false

  constructor(readonly depth = 0) {}

  under(key: Value): AccessPaths {
    if (!this.keys.has(key)) this.keys.set(key, new AccessPaths(this.depth + 1))
    return this.keys.get(key) as AccessPaths
  }
}

/** Host data that an expression answers: a value, or a new list of such values. */
type Tracked = AccessPaths | { readonly listOf: AccessPaths }

/** The answer of an expression holds no host data that has not already escaped. */
const UNTRACKED = undefined
type Flow = Tracked | typeof UNTRACKED

export interface Reads {
  /** What is read of each variable from outside. */
  readonly roots: ReadonlyMap<Variable, AccessPaths>
  /** The messages that are sent to the data. All of this holds for as long as none of them is redefined. */
  readonly reliedOn: ReadonlySet<Selector>
}

/** Hears of each place that names a value: a variable from outside, or a key. `span` is the name alone. */
export type PlaceListener = (read: AccessPaths, span: Span) => void

export function accessPathsOf(
  tree: Tree,
  definitions: Definitions,
  own: OwnDefinitions,
  onPlace?: PlaceListener,
): Reads {
  const roots = new Map(Array.from(tree.outside.values(), (variable) => [variable, new AccessPaths()]))
  const follower = new Follower(new Map(roots), definitions, own, onPlace)
  escape(follower.series(tree.body))
  return { roots, reliedOn: follower.reliedOn }
}

function pathsOf(tracked: Tracked): AccessPaths {
  return tracked instanceof AccessPaths ? tracked : tracked.listOf
}

function escape(flow: Flow): typeof UNTRACKED {
  if (flow) pathsOf(flow).isWhole = true
  return UNTRACKED
}

class Follower {
  readonly reliedOn = new Set<Selector>()

  constructor(
    private readonly flows: Map<Variable, Flow>,
    private readonly definitions: Definitions,
    private readonly own: OwnDefinitions,
    private readonly onPlace: PlaceListener | undefined,
  ) {}

  series(terms: readonly Term[]): Flow {
    return terms.map((term) => this.follow(term)).at(-1)
  }

  private follow(term: Term): Flow {
    switch (term.kind) {
      case 'constant':
        return UNTRACKED
      case 'name': {
        const flow = this.flows.get(term.variable)
        if (flow instanceof AccessPaths && term.variable.origin !== 'local') this.onPlace?.(flow, term.span)
        return flow
      }
      case 'chain':
        return term.sends.reduce<Flow>((flow, send) => this.send(flow, send), this.follow(term.first))
      case 'block':
        return escape(this.follow(term.body))
      case 'assignment': {
        const flow = this.follow(term.value)
        if (term.variables.length !== 1 || term.rest) return escape(flow)
        this.flows.set(term.variables[0], flow)
        return flow
      }
      case 'group':
        if (term.bracket === 'do' || (term.bracket === '(' && term.items.length === 1)) return this.series(term.items)
        for (const item of term.items) escape(this.follow(item))
        return UNTRACKED
    }
  }

  private send(receiver: Flow, send: Send): Flow {
    const args = argumentsOf(send)
    const answer = receiver && this.sendToData(receiver, send, args)
    for (const arg of args) escape(this.follow(arg))
    return answer
  }

  private sendToData(receiver: Tracked, { message, span }: Send, args: readonly Term[]): Flow {
    if (pathsOf(receiver).depth >= MAX_DEPTH || this.own.imported.has(message)) return escape(receiver)
    const selector = this.selector(message)
    const isRedefined = selector.version > 0 || this.own.places.has(message)
    if (receiver instanceof AccessPaths && args.length === 0 && selector.keysComeFirst) {
      const field = receiver.under(message)
      field.isNamed = field.isRequired = true
      field.hasOtherMeaning ||= isRedefined || selector.builtins.some(worksWithNoArguments)
      this.onPlace?.(field, {
        ...span,
        start: span.start + span.length - message.name.length,
        length: message.name.length,
      })
      return field
    }

    const forRecords = selector.resolve(types.record)
    const builtin = isRedefined ? undefined : builtinOf(forRecords ?? selector.lastResort(EMPTY, args.length === 0))
    if (builtin?.access === undefined) return escape(receiver)
    if (forRecords === undefined && receiver instanceof AccessPaths) receiver.builtinsBehindKeys.add(message)
    const { access } = builtin
    const read =
      access.reads === 'size'
        ? readSize(receiver, args)
        : access.reads === 'items'
          ? this.readItems(receiver, builtin, args)
          : readKeys(receiver, access, args, this.onPlace)
    if (read === undefined) return escape(receiver)
    if (access.answers === 'itself') return read
    if (access.answers === 'a list') return { listOf: read }
    return access.answers === 'nothing' ? UNTRACKED : escape(read)
  }

  /** The items are followed only into a block literal. */
  private readItems(receiver: Tracked, builtin: Builtin, args: readonly Term[]): AccessPaths | undefined {
    const { parameters } = readSignature(builtin.signature as string)
    const block = args.at(-1)
    if (block?.kind !== 'block' || block.rest || args.length !== parameters.length) return undefined
    if (!args.slice(0, -1).every(isOneValue) || !this.stepsAreBuiltin) return undefined
    const items =
      receiver instanceof AccessPaths ? (receiver.items ??= new AccessPaths(receiver.depth + 1)) : receiver.listOf
    const variable = block.variables.at((parameters.at(-1)?.given as string[]).indexOf('item'))
    if (variable) this.flows.set(variable, items)
    return items
  }

  /** A program's own way to step through every record, or to call every reducer, would get to see the items. */
  private get stepsAreBuiltin(): boolean {
    const isBuiltin = (message: Message): boolean => this.selector(message).isBuiltinFor(EMPTY)
    return isBuiltin(INIT) && isBuiltin(NEXT) && this.selector(STEP).builtinForBlocks
  }

  private selector(message: Message): Selector {
    const selector = this.definitions.selector(message)
    this.reliedOn.add(selector)
    return selector
  }
}

function readSize(receiver: Tracked, args: readonly Term[]): AccessPaths | undefined {
  if (args.length > 0) return undefined
  if (receiver instanceof AccessPaths) receiver.isSized = true
  return pathsOf(receiver)
}

function readKeys(
  receiver: Tracked,
  access: Access,
  args: readonly Term[],
  onPlace: PlaceListener | undefined,
): AccessPaths | undefined {
  const keys = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []))
  const most = access.reads === 'path' ? MAX_DEPTH : 1
  if (!(receiver instanceof AccessPaths) || keys.length !== args.length || keys.length === 0 || keys.length > most)
    return undefined
  return keys.reduce<AccessPaths>((outer, key, index) => {
    // The host's objects have messages for keys. Even a string that does not find one needs it, for the error's hint.
    const inner = outer.under(typeof key === 'string' ? intern(key) : key)
    outer.requiresStringKey ||= typeof key === 'string' && access.isRequired === true
    inner.isRequired ||= access.isRequired === true
    inner.isNamed ||= key instanceof Message || access.findsEitherKind === true
    // The name is inside a string's quotes, or before a message's colon.
    const [{ span }, quote] = [args[index], typeof key === 'string' ? 1 : 0]
    onPlace?.(inner, { ...span, start: span.start + quote, length: span.length - quote - 1 })
    return inner
  }, receiver)
}

/** Any other term might be a tuple, and shift the arguments after it. */
function isOneValue(term: Term): boolean {
  return term.kind === 'constant' || (term.kind === 'group' && (term.bracket === '[' || term.bracket === '{'))
}

function worksWithNoArguments({ signature }: Builtin): boolean {
  return signature === undefined || !needsArgument(signature)
}
