// Counts each send of a source, and keeps its last answer.
//
// A send in tail position has no answer until the whole chain of tail calls has ended, and to wait for that must take no
// stack, or a loop would run out of it. So it waits like any other send, but where such waits lie directly on each other
// in a fiber's stack, they are merged: they will all get the same answer.

import { meter } from '../base/meter.js'
import { spanning, textAt, type Span } from '../base/source.js'
import { composite, evaluate, type Expression } from '../compiler/expression.js'
import type { Observer, SendObserver } from '../compiler/observer.js'
import type { BlockLiteral, Chain, Group, Send } from '../resolver/tree.js'
import type { Frame } from '../runtime/blocks.js'
import { startFrame } from '../runtime/calls.js'
import { Continuation, suspend } from '../runtime/continuation.js'
import { machine, SUSPEND, TAIL, valuesOf, type Answer, type Result } from '../runtime/machine.js'
import type { Fiber } from '../scheduler/fiber.js'
import { currentFiber } from '../scheduler/thread.js'
import { brief } from '../values/show.js'
import type { Value } from '../values/value.js'
import type { LineAnswer, Step, Stretch } from './steps.js'

const ANSWER_LENGTH = 80
const MOST_VALUES = 8

class Tally {
  times = 0
  /** The values are shown only at the end, which is far quicker. But under a memory limit they must not be kept. */
  answer: readonly Value[] | string | undefined = undefined

  constructor(
    readonly span: Span,
    /** A literal has none. */
    readonly send?: Send,
  ) {}

  get text(): string | undefined {
    return typeof this.answer === 'object' ? shown(this.answer) : this.answer
  }

  note(answer: Answer): void {
    this.answer = meter.memory ? shown(valuesOf(answer)) : valuesOf(answer)
  }
}

/** Sends whose answer is whatever comes back to here. */
class Awaiting extends Continuation {
  readonly tallies = new Set<Tally>()

  /** It does not count against the limits, as the program would not have it. */
  get size(): number {
    return 0
  }

  resume(answer: Answer): Result {
    for (const tally of this.tallies) tally.note(answer)
    return answer
  }

  /** Takes over from those directly below it. */
  merge(): void {
    for (let below = this.next; below instanceof Awaiting; below = this.next = below.next)
      for (const tally of below.tallies) this.tallies.add(tally)
  }
}

export class Recorder implements Observer {
  private readonly tallies: Tally[] = []
  private readonly blocks = new Map<BlockLiteral, { hasRun: boolean }>()
  private readonly lastSaved = new WeakMap<Fiber, Awaiting>()

  send({ first }: Chain, send: Send): SendObserver {
    const tally = new Tally(spanning(first.span, (send.argument ?? send).span), send)
    this.tallies.push(tally)
    return {
      onSend: () => void tally.times++,
      wrap: (expression) => composite((frame) => this.watch(tally, expression, frame), [expression]),
    }
  }

  literal({ span }: Group, expression: Expression): Expression {
    const tally = new Tally(span)
    this.tallies.push(tally)
    const run = (frame: Frame): Result => {
      tally.times++
      return this.watch(tally, expression, frame)
    }
    return composite(run, [expression])
  }

  body(literal: BlockLiteral, body: Expression): Expression {
    const block = { hasRun: false }
    this.blocks.set(literal, block)
    const run = (frame: Frame): Result => {
      block.hasRun = true
      return evaluate(body, frame)
    }
    return composite(run, [body])
  }

  get steps(): Step[] {
    return this.inOrder.flatMap(({ span, send, times, text: answer }) => {
      if (send === undefined) return []
      const sentAt = span.source.locate(send.span.start)
      return { text: textAt(span), ...stretchOf(span), sentAt, times, ...(answer !== undefined && { answer }) }
    })
  }

  get lines(): LineAnswer[] {
    const outermost = new Map(this.inOrder.map((tally) => [stretchOf(tally.span).end.line, tally]))
    return [...outermost].flatMap(([line, { times, text: answer }]) =>
      answer === undefined ? [] : { line, times, answer },
    )
  }

  /** The outermost block literals that were never called. */
  get skipped(): Stretch[] {
    const spans = [...this.blocks].flatMap(([{ span }, { hasRun }]) => (hasRun ? [] : span))
    let end = 0
    return spans
      .sort((a, b) => a.start - b.start)
      .filter(({ start, length }) => start >= end && (end = start + length) > 0)
      .map(stretchOf)
  }

  /** Those that ran. Each comes after those that are inside it. */
  private get inOrder(): Tally[] {
    const endOf = ({ span }: Tally): number => span.start + span.length
    return this.tallies
      .filter(({ times }) => times > 0)
      .sort((a, b) => endOf(a) - endOf(b) || b.span.start - a.span.start)
  }

  private watch(tally: Tally, expression: Expression, frame: Frame): Result {
    const { stack } = machine
    let result = evaluate(expression, frame)
    while (result === TAIL) result = startFrame(machine.tailFrame as Frame, stack)
    machine.stack = stack
    if (result === SUSPEND) return this.await(tally)
    tally.note(result)
    return result
  }

  private await(tally: Tally): Result {
    const fiber = currentFiber()
    const { outermost } = machine
    const awaiting = outermost instanceof Awaiting ? outermost : new Awaiting()
    awaiting.tallies.add(tally)
    if (awaiting === outermost) return SUSPEND
    // What lies below a continuation is known only once the suspension that saved it is over.
    this.lastSaved.get(fiber)?.merge()
    this.lastSaved.set(fiber, awaiting)
    return suspend(awaiting)
  }
}

function stretchOf({ source, start, length }: Span): Stretch {
  return { location: source.locate(start), end: source.locate(start + length) }
}

function shown(values: readonly Value[]): string {
  const texts = values.slice(0, MOST_VALUES).map((value) => brief(value, ANSWER_LENGTH / Math.min(values.length, 2)))
  return values.length === 1 ? texts[0] : `(${[...texts, ...(values.length > MOST_VALUES ? ['…'] : [])].join(', ')})`
}
