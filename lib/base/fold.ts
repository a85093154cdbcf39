// The one walk over nested data. It keeps its own stack, since data can be nested far deeper than
// the JS stack, and it remembers what it has seen, since `[a a]` nested 60 times has 2^60 leaves.

import { checkCount, spend } from './meter.js'

/** A node that has children: `join` gets their results, in order. */
export class Fork<Node, Out> {
  constructor(
    readonly children: ArrayLike<Node>,
    readonly join: (parts: Out[]) => Out,
  ) {}
}

export interface Folder<Node, Out> {
  visit(node: Node): Out | Fork<Node, Out>
  /** How many nodes to walk before a node that is met again shares its first result. */
  readonly shareAfter: number
}

/** Thrown for data that holds itself, as only the host's can. `path` leads from the root to the second meeting. */
export class Cycle extends Error {
  constructor(readonly path: PathStep[]) {
    super()
  }
}

export interface PathStep {
  readonly node: unknown
  /** Which of its children is being walked. */
  readonly index: number
}

interface Level<Node, Out> {
  readonly node: Node
  readonly fork: Fork<Node, Out>
  readonly parts: Out[]
  readonly parent: Level<Node, Out> | undefined
}

const UNDER_WAY = Symbol('under way')

/** `Out` must not include `undefined`. */
export function fold<Node, Out>(root: Node, folder: Folder<Node, Out>): Out {
  let level: Level<Node, Out> | undefined
  let seen: Map<Node, Out | typeof UNDER_WAY> | undefined
  let walked = 0
  let node = root
  for (;;) {
    spend(1)
    if (++walked > folder.shareAfter) seen ??= new Map()
    const outcome = (typeof node === 'object' ? seen?.get(node) : undefined) ?? folder.visit(node)
    if (outcome === UNDER_WAY) throw new Cycle(pathToCycle(level))
    if (outcome instanceof Fork) {
      checkCount(outcome.children.length)
      seen?.set(node, UNDER_WAY)
      level = { node, fork: outcome, parts: [], parent: level }
    } else if (level === undefined) return outcome
    else level.parts.push(outcome)

    while (level.parts.length === level.fork.children.length) {
      const joined: Out = level.fork.join(level.parts)
      seen?.set(level.node, joined)
      level = level.parent
      if (level === undefined) return joined
      level.parts.push(joined)
    }
    node = level.fork.children[level.parts.length]
  }
}

/** The walk may have gone round several times before it began to remember, so cut the path at its first repeat. */
function pathToCycle<Node, Out>(innermost: Level<Node, Out> | undefined): PathStep[] {
  const path: PathStep[] = []
  for (let level = innermost; level; level = level.parent) path.push({ node: level.node, index: level.parts.length })
  const met = new Set<unknown>()
  const repeat = path.reverse().findIndex(({ node }) => met.size === met.add(node).size)
  return repeat < 0 ? path : path.slice(0, repeat)
}
