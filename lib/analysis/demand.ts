// Which parts of the host's data a program reads. Data is followed through key reads, assignments and the blocks of
// sequence builtins. Wherever else it goes, all of it may be read.

import { readSignature, type Signature } from '../builtins/signature.js'
import { argumentsOf, type Send, type Term, type Tree, type Variable } from '../resolver/tree.js'
import { Native } from '../runtime/blocks.js'
import type { Definitions } from '../runtime/dispatch.js'
import { intern, Message } from '../values/message.js'
import { EMPTY } from '../values/record.js'
import type { Value } from '../values/value.js'
import type { OwnDefinitions } from './definitions.js'

/** Data nested deeper than this is converted whole, which needs no recursion. */
const MAX_DEPTH = 24

/** Builtins that read a record under the keys that they are given. */
const LOOKUPS = new Set(['', 'at', 'has', 'at_via', 'get'])
const SIZES = new Set(['len', 'is\\empty'])

/** What is read of one value. */
export class Demand {
  isWhole = false
  readonly keys = new Map<Value, Demand>()
  /** What is read of each item, if it is walked. */
  items: Demand | undefined = undefined
  /** Whether its size is read. */
  isSized = false
  /** Set if its key is sent as a message, which something else answers if there is no such key. */
  hasOtherMeaning = false
  /** Set if its key is asked for in a way that finds a field of a plain object. */
  isNamed = false
  /** Set if it is an error for its key to be missing. */
  isRequired = false

  constructor(readonly depth = 0) {}

  under(key: Value): Demand {
    if (!this.keys.has(key)) this.keys.set(key, new Demand(this.depth + 1))
    return this.keys.get(key) as Demand
  }
}

/** What an expression answers: host data, a new list of such, or nothing of the host's that is not already whole. */
type Flow = Demand | { readonly listOf: Demand } | undefined

/** A demand for each variable from outside. It holds for as long as nothing is defined. */
export function demandsOf(tree: Tree, definitions: Definitions, own: OwnDefinitions): ReadonlyMap<Variable, Demand> {
  const demands = new Map(Array.from(tree.outside.values(), (variable) => [variable, new Demand()]))
  escape(new Follower(new Map(demands), definitions, own).series(tree.body))
  return demands
}

function escape(flow: Flow): undefined {
  if (flow) (flow instanceof Demand ? flow : flow.listOf).isWhole = true
  return undefined
}

class Follower {
  constructor(
    private readonly flows: Map<Variable, Flow>,
    private readonly definitions: Definitions,
    private readonly own: OwnDefinitions,
  ) {}

  series(terms: readonly Term[]): Flow {
    return terms.map((term) => this.follow(term)).at(-1)
  }

  private follow(term: Term): Flow {
    switch (term.kind) {
      case 'constant':
        return undefined
      case 'name':
        return this.flows.get(term.variable)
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
        return undefined
    }
  }

  private send(flow: Flow, send: Send): Flow {
    const { message } = send
    const args = argumentsOf(send)
    const answer =
      flow && (flow instanceof Demand ? flow : flow.listOf).depth < MAX_DEPTH && this.sendToData(flow, message, args)
    for (const arg of args) escape(this.follow(arg))
    if (!answer) return escape(flow)
    return answer === true ? undefined : answer
  }

  /** Answers `true` if nothing of the data comes out, and `false` if it cannot tell what is read. */
  private sendToData(flow: NonNullable<Flow>, message: Message, args: readonly Term[]): NonNullable<Flow> | boolean {
    const selector = this.definitions.selector(message)
    const data = flow instanceof Demand ? flow : undefined
    if (this.own.imported.has(message)) return false
    if (data && args.length === 0 && selector.keysComeFirst) {
      const demand = data.under(message)
      demand.isNamed = demand.isRequired = true
      demand.hasOtherMeaning ||=
        selector.version > 0 || this.own.places.has(message) || selector.builtinSpecs.some(isOfUseBare)
      return demand
    }
    if (selector.version > 0 || this.own.places.has(message)) return false
    if (args.length === 0 && SIZES.has(message.name)) return data ? (data.isSized = true) : true
    if (data && LOOKUPS.has(message.name)) return lookUp(data, message.name, args)
    const builtin = selector.lookUp(EMPTY)
    return (
      builtin instanceof Native &&
      builtin.signature !== undefined &&
      this.walk(flow, readSignature(builtin.signature), args)
    )
  }

  /** A sequence builtin whose last argument is a block literal, which alone gets to see the items. */
  private walk(
    flow: NonNullable<Flow>,
    { parameters, answers }: Signature,
    args: readonly Term[],
  ): NonNullable<Flow> | boolean {
    const block = args.at(-1)
    const given = parameters.at(-1)?.given ?? []
    if (block?.kind !== 'block' || block.rest || !given.includes('item') || args.length !== parameters.length)
      return false
    // Any other argument might be a tuple, and shift the block.
    if (
      !args.slice(0, -1).every((arg) => arg.kind === 'constant' || (arg.kind === 'group' && '[{'.includes(arg.bracket)))
    )
      return false
    const items = flow instanceof Demand ? (flow.items ??= new Demand(flow.depth + 1)) : flow.listOf
    const variable = block.variables.at(given.indexOf('item'))
    if (variable) this.flows.set(variable, items)
    const [word] = answers[0]
    return word === '[item]'
      ? { listOf: items }
      : word === 'item'
        ? items
        : ['record', 'list'].includes(word)
          ? (escape(items), true)
          : true
  }
}

function isOfUseBare(spec: Value): boolean {
  if (!(spec instanceof Native) || spec.signature === undefined) return true
  return !spec.yieldsToKey && readSignature(spec.signature).parameters.every(({ mark }) => mark !== '')
}

function lookUp(data: Demand, name: string, args: readonly Term[]): Demand | boolean {
  const keys = args.map((arg) => (arg.kind === 'constant' ? arg.value : undefined))
  const isPath = name === 'get' || name === 'at_via'
  if (keys.length === 0 || keys.length > (isPath ? MAX_DEPTH : 1) || keys.includes(undefined)) return false
  // The host's objects have messages for keys. A string finds one through `get`, and an error points to it.
  const end = (keys as Value[]).reduce((demand, key) => {
    const inner = demand.under(typeof key === 'string' ? intern(key) : key)
    inner.isRequired ||= name === ''
    inner.isNamed ||= key instanceof Message || name === 'get'
    return inner
  }, data)
  if (name === '' || name === 'get') return end
  if (name !== 'has') escape(end)
  return true
}
