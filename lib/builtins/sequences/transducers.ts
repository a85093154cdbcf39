// The builtin transducers. A transducer changes the steps of a sequence on their way to a reducer. Each builtin one is
// a Transformation: a pure function from its state and one step to what is handed on. A Stage is the reducer that runs
// a transformation, and does the sending and waiting for all of them.

import { allocate, meter, SIZE } from '../../base/meter.js'
import { callWith } from '../../runtime/calls.js'
import { after, hold, resumable, type Steps } from '../../runtime/continuation.js'
import {
  append,
  firstOf,
  many,
  NOTHING,
  selectorOf,
  valuesOf,
  type Result,
  type Settled,
} from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { Box } from '../../values/box.js'
import { equal } from '../../values/equality.js'
import { registerFactory, type FactoryCall } from '../../values/factories.js'
import type { Block } from '../../values/handles.js'
import { bool, FALSE, isTruthy, NIL, TRUE } from '../../values/message.js'
import { check, parameter, takes, type Arguments, type Checked } from '../../values/parameters.js'
import { EMPTY, type GabRecord } from '../../values/record/record.js'
import { BoxType, types, type Parameter } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE } from '../define.js'
import { Transducers } from '../names.js'
import {
  aReducer,
  aTransducer,
  boxed,
  DONE,
  GO_ON,
  isSpent,
  readStep,
  STEP,
  STOP,
  WRAP,
  type Reducer,
} from './reducers.js'

type Values = readonly Value[]

interface Decision<State extends Value> {
  /** The steps to hand on. */
  readonly pass?: readonly Values[]
  readonly state?: State
  readonly stop?: boolean
}

interface Transformation<State extends Value> {
  readonly start: State
  /** The call to make for a step, if any. `decide` gets its answer. */
  consult?(values: Values, state: State): [Block, Values] | undefined
  decide(values: Values, answer: Values, state: State): Decision<State>
  /** The steps to hand on when the sequence ends. */
  flush?(state: State): readonly Values[]
  isSpent?(state: State): boolean
}

export interface Transducer {
  readonly wrap: (reducer: Value) => Result
  /** False for a chain with a script's own transducer in it. */
  readonly isBuiltin: boolean
  /** Set for those of this file, but not for a chain. */
  readonly transformation?: Transformation<Value>
  /** One step, as `transduce\step` has it. A chain has none. */
  readonly step?: (reducer: Value, accumulator: Value, values: GabRecord, state: Value) => Result
  readonly factoryCall: FactoryCall
}

export const transducerType = new BoxType<Transducer>('gab\\transducer')
const aCount = parameter<number>(
  'a whole number, 0 or more',
  (value) => typeof value === 'number' && value >= 0 && Math.floor(value) === value,
)

const likes = ([first = NIL]: Values): boolean => isTruthy(first)
const orNil = (values: Values): Values => (values.length > 0 ? values : [NIL])

export const transducerBuiltins = [
  ...define(Transducers, PURE, {
    /** The type of the builtin transducers. */
    't => string': transducerType.name,
    /** Hands on all that `f` answers. */
    'map(f) => transducer': byBlock((_values, answer) => ({ pass: [orNil(answer)] })),
    /** Hands on the steps that `f` likes. */
    'filter(f) => transducer': byBlock((values, answer) => ({ pass: likes(answer) ? [values] : [] })),
    /** Hands on the steps that `f` does not like. */
    'skip(f) => transducer': byBlock((values, answer) => ({ pass: likes(answer) ? [] : [values] })),
    /** Hands on the rest of each answer whose first value is truthy. */
    'mapfilter(f) => transducer': byBlock((_values, answer) => ({
      pass: likes(answer) ? [orNil(answer.slice(1))] : [],
    })),
    /** Hands on each step, after calling `f`. */
    'tap(f) => transducer': byBlock((values) => ({ pass: [values] })),
    /** Hands on the steps before `f` first fails. */
    'take_while(f) => transducer': byBlock((values, answer) => (likes(answer) ? { pass: [values] } : { stop: true })),
    /** Hands on the steps before `f` first holds. */
    'take_until(f) => transducer': byBlock((values, answer) => (likes(answer) ? { stop: true } : { pass: [values] })),

    /** Hands on the steps from where `f` first fails. */
    'drop_while(f) => transducer': byRule([types.block], (test) => ({
      start: TRUE,
      consult: (values, isDropping) => (isDropping === TRUE ? [test, values] : undefined),
      decide: (values, answer) => (likes(answer) ? {} : { pass: [values], state: FALSE }),
    })),
    /** Hands on the first steps, and pulls no more than that. */
    'take(count) => transducer': byRule([aCount], (count): Transformation<number> => ({
      start: count,
      decide: (values, _answer, left) => ({ pass: [values], state: left - 1 }),
      isSpent: (left) => left === 0,
    })),
    /** Hands on all but the first steps. */
    'drop(count) => transducer': byRule([aCount], (count): Transformation<number> => ({
      start: count,
      decide: (values, _answer, left) => (left > 0 ? { state: left - 1 } : { pass: [values] }),
    })),
    /** Puts `value` between the steps. */
    'interpose(value) => transducer': byRule([types.any], (between) => ({
      start: TRUE,
      decide: (values, _answer, isFirst) => ({ pass: isFirst === TRUE ? [values] : [[between], values], state: FALSE }),
    })),
    /** Hands on lists of the items between the separators, and of any after the last. */
    'split(separator) => transducer': byRule([types.any], (separator): Transformation<GabRecord> => ({
      start: EMPTY,
      decide: ([item = NIL], _answer, items) =>
        equal(item, separator) ? { pass: [[items]], state: EMPTY } : { state: items.with(items.size, item) },
      flush: (items) => (items.size > 0 ? [[items]] : []),
    })),
    /** Hands on running totals. */
    'reduce(start f) => transducer': byRule([types.any, types.block], (start, block): Transformation<Value> => ({
      start,
      consult: (values, total) => [block, append([total], values)],
      decide: (_values, [total = NIL]) => ({ pass: [[total]], state: total }),
    })),
    /** Adds a count from 1 to each step, as its last value. */
    'count => transducer': byRule([], (): Transformation<number> => ({
      start: 1,
      decide: (values, _answer, count) => ({ pass: [values.concat(count)], state: count + 1 }),
    })),
  }),

  ...define(transducerType, PURE, {
    /** The reducer that runs this transducer ahead of `reducer`. */
    'transduce\\wrap(reducer) => value': takes([aReducer], (self, reducer) => self.wrap(reducer)),
  }),

  /** General, so that a user's own transducers chain too. The left one sees each step first, so it wraps last. */
  ...define(types.any, PURE, {
    /** Chains two transducers, left first. */
    '|>(next) => transducer': takes([aTransducer], (self, next) => {
      check(aTransducer, self, 'its receiver')
      return chained(self, next)
    }),
  }),
]

export function isBuiltinTransducer(value: Value): boolean {
  return transducerType.read(value)?.isBuiltin === true && selectorOf(WRAP).isBuiltinFor(value)
}

const chained = registerFactory((first: Value, next: Value): Value => {
  allocate(SIZE.record)
  return new Box(transducerType, {
    wrap: (reducer) => after(ask(next, WRAP, [reducer]), (inner) => ask(first, WRAP, [firstOf(inner)])),
    isBuiltin: isBuiltinTransducer(first) && isBuiltinTransducer(next),
    factoryCall: [chained, first, next],
  })
})

/** A builtin that answers the transducer of a rule. */
function byRule<const Parameters extends readonly Parameter<Value>[], State extends Value>(
  parameters: Parameters,
  ruleFor: (...args: Arguments<Parameters>) => Transformation<State>,
): Checked<Value, Result> {
  const make = registerFactory((...args: Value[]): Value => {
    allocate(SIZE.record)
    const rule = ruleFor(...(args as Arguments<Parameters>))
    const wrap = (reducer: Value): Value => staged(self, rule.start, reducer, FALSE)
    const step: Transducer['step'] = (reducer, accumulator, values, state) =>
      new Stage(self, state === NIL ? rule.start : state, reducer, false).stepOpenly(accumulator, values.values())
    const self: Box<Transducer> = new Box(transducerType, {
      wrap,
      step,
      isBuiltin: true,
      transformation: rule,
      factoryCall: [make, ...args],
    })
    return self
  })
  return takes(parameters, (_self, ...args) => make(...(args as Value[])))
}

const staged = registerFactory((source: Box<Transducer>, state: Value, inner: Value, hasInnerStopped: Value): Value =>
  boxed(new Stage(source, state, inner, hasInnerStopped === TRUE)),
)

/** A transducer with no state, which calls a block with each step. */
function byBlock(decide: Transformation<Value>['decide']): Checked<Value, Result> {
  return byRule([types.block], (block) => ({ start: NIL, consult: (values) => [block, values], decide }))
}

class Stage implements Reducer {
  readonly isSpent: boolean
  private readonly rule: Transformation<Value>

  constructor(
    private readonly source: Box<Transducer>,
    private readonly state: Value,
    private readonly inner: Value,
    private readonly hasInnerStopped: boolean,
  ) {
    this.rule = source.content.transformation as Transformation<Value>
    this.isSpent = hasInnerStopped || isSpent(inner) || (this.rule.isSpent?.(state) ?? false)
  }

  get factoryCall(): FactoryCall {
    return [staged, this.source, this.state, this.inner, bool(this.hasInnerStopped)]
  }

  step(accumulator: Value, values: Values): Result {
    return this.isSpent ? many([STOP, boxed(this), accumulator]) : resumable(this.stepping(accumulator, values))
  }

  /** As `step`, but it answers its next state and reducer in place of its next self. */
  stepOpenly(accumulator: Value, values: Values): Result {
    return after(this.step(accumulator, values) as Settled, (answer) => {
      const [status, next, result] = valuesOf(answer)
      const { state, inner } = (next as Box<Stage>).content
      return many([state, status, inner, result])
    })
  }

  done(accumulator: Value): Result {
    return resumable(this.finishing(accumulator))
  }

  private *stepping(accumulator: Value, values: Values): Steps {
    const { rule } = this
    const question = rule.consult?.(values, this.state)
    const answer = question ? yield callWith(question[0], question[1]) : NOTHING
    if (meter.memory) yield* hold(answer)
    const { pass = [], state = this.state, stop = false } = rule.decide(values, answer, this.state)
    const [hasStopped, inner, result] = yield* this.handOn(pass, accumulator)
    const next = new Stage(this.source, state, inner, hasStopped)
    return many([stop || next.isSpent ? STOP : GO_ON, boxed(next), result])
  }

  private *finishing(accumulator: Value): Steps {
    const [, inner, result] = yield* this.handOn(this.rule.flush?.(this.state) ?? [], accumulator)
    return ask(inner, DONE, [result])
  }

  private *handOn(
    steps: readonly Values[],
    accumulator: Value,
  ): Steps<[hasStopped: boolean, inner: Value, accumulator: Value]> {
    let outcome: [boolean, Value, Value] = [this.hasInnerStopped, this.inner, accumulator]
    for (const values of steps) {
      if (!outcome[0]) outcome = readStep(yield ask(outcome[1], STEP, append([outcome[2]], values)))
    }
    return outcome
  }
}
