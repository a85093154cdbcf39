// How builtins are written down: a table of messages for a receiver. Each key is a signature
// (signature.ts), and the comment above it is the message's line in the manual.

import { mismatch } from '../base/errors.js'
import type { Access } from '../runtime/access.js'
import { Native, type FixedFunction, type VariadicFunction } from '../runtime/blocks.js'
import type { Giving, Specialization } from '../runtime/dispatch.js'
import { many, NOTHING, pack, type Answer, type Result } from '../runtime/machine.js'
import { Block } from '../values/handles.js'
import { ERR, Message, OK } from '../values/message.js'
import { check, Checked } from '../values/parameters.js'
import { Shape } from '../values/record/shape.js'
import { brief } from '../values/show.js'
import { BoxType, typeOf, types, type Parameter, type Receiver, type SelfOf, type TypeKey } from '../values/types.js'
import { isValue, type Value } from '../values/value.js'
import { namesIn, readSignature } from './signature.js'

export interface Definition extends Specialization {
  readonly name: string
  /** Its key in the table. */
  readonly signature: string
}

class Variadic<Self> {
  constructor(readonly body: VariadicFunction<Self>) {}
}

/** A function of up to three arguments of any kind, one made by `takes` or `variadic`, or a value that is the answer as it is. */
type Body<Self> = FixedFunction<Self> | Checked<Self, Result> | Variadic<Self> | Value

export type Builtin<Self> = Body<Self> | { readonly body: Body<Self>; readonly access: Access }

/** A builtin that gets all its arguments as one tuple. */
export function variadic<Self>(body: VariadicFunction<Self>): Variadic<Self> {
  return new Variadic(body)
}

/** A builtin of the form `(args*, f)`. */
export function endingInBlock<Self>(
  body: (self: Self, args: readonly Value[], block: Block) => Result,
): Variadic<Self> {
  return variadic((self, args) => {
    if (args.length === 0 && self instanceof Block) {
      throw mismatch(
        'needs a block as its last argument, but got nothing',
        'if its left side answered no values, the block became the receiver',
      )
    }
    return body(self, args.slice(0, -1), check(types.block, args.at(-1), 'its last argument'))
  })
}

export function define<For extends Receiver>(
  receiver: For,
  methods: Record<string, Builtin<SelfOf<For>>>,
): Definition[] {
  const type = typeKeyOf(receiver)
  return Object.entries(methods).flatMap(([signature, entry]) => {
    const { body: method, access } = typeof entry === 'object' && 'access' in entry ? entry : { body: entry }
    const spec = isValue(method) ? method : trusting(receiver, toNative(receiver, method as Callable))
    if (spec instanceof Native) {
      spec.signature = signature.includes(' => ') ? signature : undefined
      spec.parameters = method instanceof Checked ? method.parameters : undefined
      spec.isPure = true
      spec.access = access
    }
    return namesIn(signature).map((name) => ({ name, type, spec, signature }))
  })
}

/** As `define`, for messages that must hide no key and override no program's own definition. */
export function defineLast<For extends Receiver>(
  receiver: For,
  methods: Record<string, Builtin<SelfOf<For>>>,
  accepts: Definition['accepts'] = (value) => trustOf(receiver).test(value),
): Definition[] {
  return define(receiver, methods).map((definition) => ({ ...definition, accepts }))
}

/** As `defineLast`, for the values of any type that `receiver` takes. */
export function defineLastFor<Self extends Value>(
  receiver: Parameter<Self>,
  methods: Record<string, Builtin<Self>>,
  accepts?: Definition['accepts'],
): Definition[] {
  const trusts = {
    description: receiver.description,
    test: (value: Value): boolean => receiver.read(value) !== undefined,
  }
  const definitions = defineLast(types.any, methods as Record<string, Builtin<Value>>, accepts ?? trusts.test)
  for (const { spec } of definitions) if (spec instanceof Native) spec.receiverType = trusts
  return definitions
}

/** Marks those that change or read anything outside their arguments: the ones named, or else all. */
export function acting(definitions: Definition[], ...names: string[]): Definition[] {
  for (const { name, spec } of definitions)
    if (spec instanceof Native && (names.length === 0 || names.includes(name))) spec.isPure = false
  return definitions
}

/** Marks those named as having taken only `count` arguments at first: see `Native.earlier`. */
export function grown(definitions: Definition[], from: Giving, count: number, ...names: string[]): void {
  for (const { name, spec } of definitions) {
    if (!(spec instanceof Native) || !names.includes(name)) continue
    const native = Native.fixed((self, a) => spec.invoke(self, count === 0 ? NOTHING : pack(a)))
    native.isPure = true
    spec.earlier = { from, native }
  }
}

/** Marks those that are of no use without arguments, so that a send with none reads a record's key of that name. */
export function yieldingToKeys(definitions: Definition[], ...others: string[]): Definition[] {
  for (const { name, spec, signature } of definitions)
    if (spec instanceof Native)
      spec.yieldsToKey = others.includes(name) || readSignature(signature).parameters.some(({ mark }) => mark === '')
  return definitions
}

type Callable = Exclude<Body<unknown>, Value>

export function typeKeyOf(receiver: Receiver): TypeKey | undefined {
  if (receiver === types.any) return undefined
  return receiver instanceof Message || receiver instanceof Shape ? receiver : receiver.name
}

/** Notes what `native` takes its receiver to be, for when a script gets hold of it with `at:`. */
export function trusting(receiver: Receiver, native: Native): Native {
  native.receiverType = trustOf(receiver)
  return native
}

function trustOf(receiver: Receiver): NonNullable<Native['receiverType']> {
  const isOwnType = receiver instanceof Message || receiver instanceof Shape
  return isOwnType ? { description: brief(receiver), test: (value): boolean => typeOf(value) === receiver } : receiver
}

function toNative(receiver: Receiver, method: Callable): Native {
  const box = receiver instanceof BoxType ? receiver : undefined
  if (method instanceof Variadic)
    return Native.variadic(box ? (self, args): Result => method.body(box.unwrap(self), args) : method.body)
  const body = method instanceof Checked ? withChecks(method) : method
  return Native.fixed(box ? (self, a, b, c): Result => body(box.unwrap(self), a, b, c) : body)
}

function withChecks({ parameters, body }: Checked<unknown, Result>): FixedFunction<unknown> {
  const [first, second, third] = parameters
  const run = body as (self: unknown, a?: unknown, b?: unknown, c?: unknown) => Result
  if (parameters.length === 0) return (self) => run(self)
  if (parameters.length === 1) return (self, a) => run(self, check(first, a, 1))
  if (parameters.length === 2) return (self, a, b) => run(self, check(first, a, 1), check(second, b, 2))
  return (self, a, b, c) => run(self, check(first, a, 1), check(second, b, 2), check(third, c, 3))
}

export function answerOk(...values: Value[]): Answer {
  return many(values.length === 1 ? [OK, values[0]] : [OK, ...values])
}

export function answerErr(text: string): Answer {
  return many([ERR, text])
}
