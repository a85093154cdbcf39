// The resolver's entry point. It parses source text and returns a tree in which each name refers to its variable.

import { parse } from '../../grammar/parse.js'
import { GabError } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import type { Source } from '../base/source.js'
import { HeapGuard } from '../scheduler/heap-guard.js'
import type { AllLimits } from '../scheduler/limits.js'
import { thread } from '../scheduler/thread.js'
import { DOUBLES, type Arithmetic } from '../values/arithmetic.js'
import { Resolver } from './resolver.js'
import type { Environment } from './scope.js'
import { fromGrammar } from './syntax-errors.js'
import type { Tree } from './tree.js'

const NODES_BETWEEN_CHECKS = 1024
const BYTES_PER_NODE = 300

/** Throws the first error. */
export function resolve(source: Source, environment: Environment, limits: AllLimits, arithmetic: Arithmetic): Tree {
  const onProgress = progressWatcher()
  const report = (error: GabError): never => {
    throw error
  }
  return reading(source, limits, () =>
    new Resolver(source, environment, arithmetic, { report, onProgress }).tree(
      parse(source.text, limits.nesting, onProgress),
    ),
  )
}

/** For a source whose globals are not known. It throws only syntax errors, of which the resolver finds some. */
export function resolveIgnoringNames(source: Source, limits: AllLimits): Tree {
  const report = (error: GabError): void => {
    if (error.code !== 'unbound' && error.code !== 'binding') throw error
  }
  const resolver = new Resolver(source, new Map(), DOUBLES, { report, onProgress: progressWatcher() })
  return reading(source, limits, () => resolver.tree(parse(source.text, limits.nesting)))
}

/**
 * Runs `work`, which parses or compiles `source`, after checking the source's length. It is not metered, because that
 * length is limited and the result may be shared between runs.
 */
export function reading<Out>(source: Source, { sourceLength }: AllLimits, work: () => Out): Out {
  try {
    if (source.text.length <= sourceLength) return forFree(work)
    throw new GabError(
      'limit',
      `the source has ${source.text.length} characters, past the sourceLength limit of ${sourceLength}`,
    )
  } catch (thrown) {
    throw fromGrammar(thrown, source)
  }
}

/** Returns a callback to call often while compiling. It checks the heap and, inside a run, the time limit. */
export function progressWatcher(): () => void {
  const run = thread.fiber?.run
  const heap = new HeapGuard()
  let count = 0
  return () => {
    if (++count % NODES_BETWEEN_CHECKS !== 0) return
    run?.watchClock()
    heap.check(BYTES_PER_NODE * NODES_BETWEEN_CHECKS, 0)
  }
}
