// Defining specializations, and asking about them.

import { mismatch, panic } from '../base/errors.js'
import { allocate, scan, SIZE, spend } from '../base/meter.js'
import { Native, type VariadicFunction } from '../runtime/blocks.js'
import { specOf } from '../runtime/builtin.js'
import { CallSite } from '../runtime/call-site.js'
import { perform, tailCall } from '../runtime/calls.js'
import { ignoringExtrasOfBlock } from '../runtime/ignored-arguments.js'
import { append, found, selectorOf } from '../runtime/machine.js'
import { sendWith } from '../runtime/send.js'
import { currentInterpreter } from '../scheduler/thread.js'
import { Block } from '../values/handles.js'
import { bool, intern, Message, NIL } from '../values/message.js'
import { check, optional, parameter, takes } from '../values/parameters.js'
import { recordOf, recordOfShape, type GabRecord } from '../values/record/record.js'
import { Shape } from '../values/record/shape.js'
import { asText, brief } from '../values/show.js'
import { types, type TypeKey } from '../values/types.js'
import { isValue, type Value } from '../values/value.js'
import { blockFactory } from './blocks.js'
import { define, IMPURE, IMPURE_FALLBACK, PURE, variadic } from './define.js'
import { Messages } from './names.js'

export const SEALED = 'this interpreter is sealed, so no script can define a message'
export const SEALED_HINT = 'bind a block to a name instead: double = n => n * 2'

const DEFAULT = intern('default')
const MAKE = intern('make')
const T = intern('t')

export const aType = parameter<TypeKey>(
  'a type (a message, a shape, or a name such as Numbers.t)',
  (value) => typeof value === 'string' || value instanceof Message || value instanceof Shape,
)
const aMaker = parameter('default: or a block', (value) => value === DEFAULT || value instanceof Block)

const constructorOf = blockFactory(
  (name: Message, shape: Shape, maker: Value) => (_self, values) =>
    maker instanceof Block ? tailCall(maker, append([shape], values), name) : recordOfShape(shape, values),
)

const senderOf = blockFactory((message: Message) => {
  const site = new CallSite(selectorOf(message), undefined, true, ignoringExtrasOfBlock)
  return (_self, args) => sendWith(site, args[0] ?? NIL, args.slice(1))
})

export const messageBuiltins = [
  ...define(types.message, IMPURE, {
    /** Specializes this message for each type, or generally if there is none. A block is called; any other value is the answer. */
    'def(types* spec) => nil:': variadic((self, args) => {
      const spec = check(types.any, args.at(-1), 'its last argument')
      return specialize(readTypes(args.slice(0, -1)), [[self, spec]])
    }),
    /** One message for many types: `{ type spec … }`. */
    'defcase(cases) => nil:': takes([types.record], (self, cases) => {
      const specs = cases.values()
      return specializeAll(readTypes(cases.keys()).map((type, index) => [[type], [[self, specs[index]]]]))
    }),
    /** Gives this message a `t` (the shape of the keys) and a `make`, and that shape the `specs`. `maker` is `default:`, or a block given the shape and the arguments. */
    'defclass(keys* maker specs:record) => self': variadic((self, args) => {
      const specs = readSpecs(check(types.record, args.at(-1), 'its last argument'))
      const maker = check(aMaker, args.at(-2), 'its maker, after the keys')
      const shape = Shape.of(args.slice(0, -2))
      const make = constructorOf(self, shape, maker)
      const ofClass = [
        [T, shape],
        [MAKE, make],
      ] as const
      specializeAll([
        [[self], ofClass],
        [[shape], specs],
      ])
      return self
    }),

    /** Whether `value` answers this message. */
    'has(value) => boolean': takes([types.any], (self, value) => bool(lookUp(self, value) !== undefined)),
    /** The specialization that `value` would find. */
    'at(value) => ok: spec | none:': takes([types.any], (self, value) => found(withReceiverCheck(lookUp(self, value)))),
  }),

  ...define(types.message, PURE, {
    /** A block that sends this message to its arguments. */
    'to\\block => block': (self) => senderOf(self),
  }),

  ...define(types.record, IMPURE, {
    /** Many messages for a list of types, or generally for `[]`: `{ message: spec … }`. */
    'defmodule(specs) => nil:': takes([types.record], (self, specs) =>
      specialize(readTypes(self.values()), readSpecs(specs)),
    ),
  }),

  ...define(Messages, IMPURE, {
    /** A message that equals no other. Its name starts with the prefix, a string or a message. */
    'gen(prefix?) => message': (_self, prefix = NIL) => {
      const start = prefix !== NIL && (typeof prefix === 'string' || prefix instanceof Message) ? asText(prefix) : 'gen'
      allocate(SIZE.message + start.length)
      scan(start.length)
      return new Message(`${start}\\${++currentInterpreter().state(generatedCount).value}`)
    },
  }),
  ...define(Messages, IMPURE_FALLBACK, {
    /** For each message, a record from type to specialization, with a general one under `default:`. With a message, that record alone, or `nil:`. */
    'specializations(message?) => record | nil:': takes([optional(types.message, null)], (_self, message) => {
      if (message) return specializationsOf(message)
      const messages = new Set(currentInterpreter().definitions.messages())
      return recordOf([...messages].flatMap((each) => [each, specializationsOf(each)]))
    }),
  }),
]

function specializationsOf(message: Message): Value {
  const selector = selectorOf(message)
  // Of two for one type the later stands, so the fallbacks go first.
  const fallbacks = selector.builtins
    .filter(({ priority }) => priority.fallbackFor)
    .map((builtin) => [builtin.type, specOf(builtin)] as const)
  const entries = [...fallbacks, ...selector.entries()]
  spend(8 * entries.length)
  // What the host has exposed of its classes has no type that a script can name.
  const named = entries.flatMap(([type = DEFAULT, spec]) =>
    isValue(type) ? [type, withReceiverCheck(spec) as Value] : [],
  )
  return entries.length > 0 ? recordOf(named) : NIL
}

export function lookUp(message: Message, receiver: Value): Value | undefined {
  return selectorOf(message).lookUp(receiver)
}

/** Specializations for some types. With no types, they are general. */
type Specializations = readonly [targets: readonly TypeKey[], specs: readonly (readonly [Message, Value])[]]

export function specialize(targets: Specializations[0], specs: Specializations[1]): Value {
  return specializeAll([[targets, specs]])
}

/** It pays for all of them first, so that a limit leaves nothing half defined. */
function specializeAll(groups: readonly Specializations[]): Value {
  const { definitions } = currentInterpreter()
  if (definitions.isSealed) throw panic(SEALED, SEALED_HINT)
  const count = groups.reduce((sum, [targets, specs]) => sum + Math.max(targets.length, 1) * specs.length, 0)
  spend(8 * count)
  allocate(SIZE.definition * count)
  for (const [targets, specs] of groups)
    for (const type of targets.length > 0 ? targets : [undefined])
      for (const [message, spec] of specs) definitions.define(message, type, spec)
  return NIL
}

// The types and the specs are both checked in full before anything is defined, so that a bad one defines nothing.
function readTypes(values: readonly Value[]): TypeKey[] {
  return values.map((value) => check(aType, value, 'each type'))
}

function readSpecs(specs: GabRecord): [Message, Value][] {
  spend(specs.size)
  return Array.from(specs, ([name, spec]) => [check(types.message, name, 'each key'), spec])
}

function generatedCount(): { value: number } {
  return { value: 0 }
}

/**
 * A builtin relies on dispatch to give it the right kind of receiver. A script that holds one could define it for any
 * type, so it gets a wrapper that checks. Called as a block, the wrapper takes its first argument as the receiver.
 */
function withReceiverCheck(spec: Value | undefined): Value | undefined {
  if (!(spec instanceof Native) || spec.receiverType === undefined) return spec
  const { receiverType } = spec
  const guards = currentInterpreter().state(guardsOf)
  allocate(3 * SIZE.block)
  const variadic: VariadicFunction = (self, args) => {
    const receiver = self === guard ? (args[0] ?? NIL) : self
    if (receiverType.test(receiver)) return perform(spec, receiver, self === guard ? args.slice(1) : args)
    throw mismatch(`needs ${receiverType.description} as its receiver, but got ${brief(receiver)}`)
  }
  const guard: Native = guards.get(spec) ?? new Native({ variadic }, { realm: currentInterpreter() })
  guards.set(spec, guard)
  return guard
}

function guardsOf(): WeakMap<Native, Native> {
  return new WeakMap()
}
