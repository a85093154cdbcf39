// Source to a Program: parse, then resolve and compile in one visit.

import { parse } from '../../grammar/parse.js'
import { GrammarError } from '../../grammar/syntax-error.js'
import { asGabError, failure, GabError } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import type { Source, Span } from '../base/source.js'
import { Closure, FIRST_LOCAL_SLOT, type Code, type Frame, type Home } from '../runtime/blocks.js'
import { NOTHING } from '../runtime/machine.js'
import { HeapGuard } from '../scheduler/heap-guard.js'
import type { AllLimits } from '../scheduler/limits.js'
import { thread } from '../scheduler/thread.js'
import { Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import { makeCode } from './blocks.js'
import { ProgramScope, type Environment } from './scope.js'
import { sequence } from './statements.js'
import { Visitor } from './visitor.js'

export interface Setting {
  readonly home: Home
  readonly environment: Environment
  readonly limits: AllLimits
  /** Distinct names whose values come with each run. */
  readonly params?: readonly string[]
}

/** Fills a top-level slot until it is assigned. No script can read it. */
const UNASSIGNED = new Message('unassigned')

const NODES_BETWEEN_CHECKS = 1024
const BYTES_PER_NODE = 300

export class Program {
  readonly span: Span
  private readonly blankFrame: Frame

  constructor(
    code: Code,
    private readonly slots: ReadonlyMap<string, number>,
  ) {
    this.span = code.span
    this.blankFrame = [new Closure(code, NOTHING), ...code.blankFrame.slice(1).fill(UNASSIGNED)]
  }

  /** A frame for one run, given the values of the params. */
  open(args: readonly Value[]): Frame {
    const frame = this.blankFrame.slice() as Frame
    for (let index = 0; index < args.length; index++) frame[FIRST_LOCAL_SLOT + index] = args[index]
    return frame
  }

  /** The top-level names that a run has assigned in `frame`. */
  *assignedIn(frame: Frame): Iterable<[name: string, value: Value]> {
    for (const [name, slot] of this.slots) if (frame[slot] !== UNASSIGNED) yield [name, frame[slot]]
  }
}

export function compile(source: Source, { home, environment, limits, params = [] }: Setting): Program {
  const span = { source, start: 0, length: 1 }
  try {
    if (source.text.length > limits.sourceLength) {
      throw new GabError(
        'limit',
        `the source has ${source.text.length} characters, past the sourceLength limit of ${limits.sourceLength}`,
      )
    }
    const onProgress = progressWatcher()
    // Compiling costs no steps: a source's length is limited, and what it makes may be shared between runs.
    return forFree(() => {
      const scope = new ProgramScope(environment)
      const parameters = { slots: params.map((name) => scope.slotFor(name)), rest: undefined }
      const tree = parse(source.text, limits.nesting, onProgress)
      // The last send of a program is not made a tail call, so that it shows in traces.
      const body = sequence(new Visitor(source, home, scope, onProgress).body(tree, false))
      return new Program(makeCode({ parameters, body, span, home }, scope.layout), scope.slots)
    })
  } catch (thrown) {
    throw thrown instanceof GrammarError ? fromGrammar(thrown, source) : asGabError(thrown).at(span)
  }
}

/** Inside a run, the time limit covers compiling too. The heap is watched in any case. */
function progressWatcher(): () => void {
  const run = thread.fiber?.run
  const heap = new HeapGuard()
  let count = 0
  return () => {
    if (++count % NODES_BETWEEN_CHECKS !== 0) return
    run?.watchClock()
    heap.check(BYTES_PER_NODE * NODES_BETWEEN_CHECKS, 0)
  }
}

function fromGrammar(
  { message, at, details: { hint, opening, isLimit, isIncomplete = false } }: GrammarError,
  source: Source,
): GabError {
  const from = opening && source.locate(opening.start)
  const text = from ? `${message} (opened at ${from.line}:${from.column})` : message
  const error = failure(isLimit ? 'limit' : 'syntax', text, hint)
  error.isIncomplete = isIncomplete
  return error.at({ source, ...at }, opening && { source, ...opening })
}
