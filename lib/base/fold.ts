// A bottom-up traversal (a fold) of nested data, shared by the code that needs to walk values. It keeps an explicit
// stack, because data can be nested far deeper than the JavaScript stack allows. It reuses the results of nodes that it
// has seen, because data can share structure: `[a a]` nested 60 times has 2^60 leaves.

import { checkCount, spend } from './meter.js'
import { isPauseDue, type Work } from './work.js'

/** A node that has children. */
export class Fork<Node, Out, Detail = unknown> {
  constructor(
    readonly children: ArrayLike<Node>,
    /** Combines the children's results, given in order. It is passed `detail` so that nodes need no closure each. */
    readonly join: (parts: Out[], detail: never) => Out,
    readonly detail?: Detail,
  ) {}
}

export interface Folder<Node, Out> {
  visit(node: Node): Out | Fork<Node, Out>
  /** How many nodes to walk before starting to reuse the results of nodes that are met again. */
  readonly shareAfter: number
  /** Set if `visit` does its own metering, so that the walk charges no steps. */
  readonly isFree?: boolean
}

/** Thrown for cyclic data, which only the host can make. `path` leads from the root to the first repeated node. */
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

interface Level<Node, Out> extends PathStep {
  readonly node: Node
  readonly fork: Fork<Node, Out>
  readonly parts: Out[]
  index: number
  readonly walkedBefore: number
  readonly depth: number
  readonly parent: Level<Node, Out> | undefined
}

/** A node with fewer descendants than this is cheaper to walk again than to cache. */
const WORTH_SHARING = 24
/** Cycle detection starts at this depth. Cyclic data always reaches it, and little else does. */
const SUSPICIOUS_DEPTH = 32
const UNDER_WAY = Symbol('under way')

/** `Out` must not include `undefined`. */
export function fold<Node, Out>(root: Node, folder: Folder<Node, Out>): Out {
  return new Walk(folder).fold(root)
}

/** Like `fold`, but as a generator that can pause for the event loop. */
export function* folding<Node, Out>(root: Node, folder: Folder<Node, Out>): Work<Out> {
  const walk = new Walk(folder)
  for (;;) {
    const result = walk.advance(root, true)
    if (result !== undefined) return result
    yield
  }
}

/** A traversal whose cached results are reused across all the roots that it is given. */
export class Walk<Node, Out> {
  private level: Level<Node, Out> | undefined = undefined
  private seen: Map<Node, Out | typeof UNDER_WAY> | undefined = undefined
  private walked = 0

  constructor(private readonly folder: Folder<Node, Out>) {}

  fold(root: Node): Out {
    return this.advance(root, false) as Out
  }

  /** Starts or continues the walk. Returns undefined if it paused before finishing. */
  advance(root: Node, mayPause: boolean): Out | undefined {
    const { folder } = this
    if (this.level === undefined) {
      const outcome = (this.seen?.get(root) as Out | undefined) ?? folder.visit(root)
      if (!(outcome instanceof Fork)) return outcome
      this.level = this.descend(root, outcome, undefined)
    }
    for (let { level } = this; ;) {
      const { children } = level.fork
      if (level.index === children.length) {
        const joined = this.join(level)
        if (level.parent === undefined) {
          this.level = undefined
          return joined
        }
        level = level.parent
        level.parts[level.index++] = joined
        continue
      }
      if (mayPause && isPauseDue()) {
        this.level = level
        return undefined
      }
      const node = children[level.index]
      const outcome = (typeof node === 'object' ? this.seen?.get(node) : undefined) ?? folder.visit(node)
      if (typeof outcome === 'symbol' && outcome === UNDER_WAY) throw new Cycle(pathToCycle(level))
      if (outcome instanceof Fork) level = this.descend(node, outcome, level)
      else level.parts[level.index++] = outcome
    }
  }

  private descend(node: Node, fork: Fork<Node, Out>, parent: Level<Node, Out> | undefined): Level<Node, Out> {
    const { length } = fork.children
    const depth = parent === undefined ? 0 : parent.depth + 1
    checkCount(length)
    if (!this.folder.isFree) spend(length)
    if (depth >= SUSPICIOUS_DEPTH) (this.seen ??= new Map()).set(node, UNDER_WAY)
    const walkedBefore = this.walked
    this.walked += length
    return { node, fork, parts: new Array<Out>(length), index: 0, walkedBefore, depth, parent }
  }

  private join({ node, fork, parts, walkedBefore, depth }: Level<Node, Out>): Out {
    const joined = fork.join(parts, fork.detail as never)
    if (this.walked > this.folder.shareAfter && this.walked - walkedBefore >= WORTH_SHARING)
      (this.seen ??= new Map()).set(node, joined)
    else if (depth >= SUSPICIOUS_DEPTH) this.seen?.delete(node)
    return joined
  }
}

/** The walk goes round a cycle several times before detecting it, so the path is cut at its first repeat. */
function pathToCycle<Node, Out>(innermost: Level<Node, Out> | undefined): PathStep[] {
  const path: PathStep[] = []
  for (let level = innermost; level; level = level.parent) path.push(level)
  const met = new Set<unknown>()
  const repeat = path.reverse().findIndex(({ node }) => met.size === met.add(node).size)
  return repeat < 0 ? path : path.slice(0, repeat)
}
