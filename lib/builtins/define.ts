// How builtins are written down: `define` takes a receiver, the traits that a table of builtins shares, and the table.
// Each key of the table is a signature (signature.ts), and the comment above it is the builtin's line in the manual.

import { mismatch } from '../base/errors.js'
import type { FixedFunction, NativeBody, ReceiverType, VariadicFunction } from '../runtime/blocks.js'
import type { Builtin, FallbackTest, Priority } from '../runtime/builtin.js'
import { many, type Answer, type Result } from '../runtime/machine.js'
import { Block } from '../values/handles.js'
import { aNumber } from '../values/long-integer.js'
import { ERR, Message, OK } from '../values/message.js'
import { check, Checked } from '../values/parameters.js'
import { Shape } from '../values/record/shape.js'
import { brief } from '../values/show.js'
import {
  BoxType,
  Type,
  typeOf,
  types,
  type Parameter,
  type Receiver,
  type SelfOf,
  type TypeKey,
} from '../values/types.js'
import { isValue, type Value } from '../values/value.js'
import { namesIn, readSignature } from './signature.js'

/** What the builtins of one table have in common. The fields are those of `Builtin` and `Priority`. */
export interface Traits {
  readonly isPure: boolean
  readonly isFallback?: boolean
  /** When it answers as a fallback, if that is not simply for its receiver. */
  readonly fallbackFor?: FallbackTest
  /** The types that it is a specialization for, if those are not just its receiver. */
  readonly types?: readonly TypeKey[]
  readonly drawsRandom?: boolean
}

// A new builtin must be a fallback, or it would hide users' keys and override their own definitions of its name.
export const PURE_FALLBACK: Traits = { isPure: true, isFallback: true }
export const IMPURE_FALLBACK: Traits = { isPure: false, isFallback: true }
export const PURE: Traits = { isPure: true }
export const IMPURE: Traits = { isPure: false }

/** A fallback for `receiver`, but not for a record that is sent no argument: that is more likely a missing key. */
export function unlessMissingKey(receiver: Parameter<Value>): Traits {
  return {
    ...PURE_FALLBACK,
    fallbackFor: (value, isBare) => receiver.read(value) !== undefined && !(isBare && types.record.test(value)),
  }
}

class Variadic<Self> {
  constructor(readonly run: VariadicFunction<Self>) {}
}

/** A function of up to three arguments of any kind, one made by `takes` or `variadic`, or a value that is the answer as it is. */
export type BuiltinBody<Self> = FixedFunction<Self> | Checked<Self, Result> | Variadic<Self> | Value

/** A body with what else is known of that one builtin. */
interface Annotated<Self> extends Pick<Builtin, 'access' | 'guards' | 'betweenNumbers'> {
  readonly body: BuiltinBody<Self>
  /**
   * Whether a record's key of the same name wins over it, in a send with no arguments. By default the key wins if the
   * builtin needs an argument.
   */
  readonly yieldsToKey?: boolean
}

/** Only a fallback may have a Parameter for its receiver, since dispatch knows no such type. */
type For = Receiver | Parameter<Value>
type SelfFor<Given extends For> = Given extends Receiver
  ? SelfOf<Given>
  : Given extends Parameter<infer Self>
    ? Self
    : never

export function define<Given extends For>(
  receiver: Given,
  traits: Traits,
  table: Record<string, BuiltinBody<SelfFor<Given>> | Annotated<SelfFor<Given>>>,
): Builtin[] {
  const receiverType = receiverTypeOf(receiver)
  const type = typeKeyOf(receiver)
  const definedFor = traits.isFallback ? [] : (traits.types ?? [type])
  const fallbackFor =
    traits.fallbackFor ?? (traits.isFallback ? (self: Value): boolean => receiverType.test(self) : undefined)
  return Object.entries(table as Record<string, BuiltinBody<unknown> | Annotated<unknown>>).map(
    ([signature, entry]) => {
      const { body, yieldsToKey, ...annotations }: Annotated<unknown> = isBody(entry) ? { body: entry } : entry
      const priority: Priority = {
        types: definedFor,
        yieldsToKey: yieldsToKey ?? (definedFor.includes(types.record.name) && needsArgument(signature)),
        fallbackFor,
      }
      return Object.freeze({
        ...annotations,
        names: namesIn(signature),
        signature: signature.includes(' => ') ? signature : undefined,
        receiver: receiverType,
        type,
        body: isValue(body) ? body : nativeBodyOf(body, receiver instanceof BoxType ? receiver : undefined),
        parameters: body instanceof Checked ? body.parameters : undefined,
        priority: Object.freeze(priority),
        isPure: traits.isPure,
        drawsRandom: traits.drawsRandom,
      })
    },
  )
}

/** A body that gets all its arguments as one tuple. */
export function variadic<Self>(body: VariadicFunction<Self>): Variadic<Self> {
  return new Variadic(body)
}

/** A body for arguments of the form `(args*, f)`. */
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

export function answerOk(...values: Value[]): Answer {
  return many(values.length === 1 ? [OK, values[0]] : [OK, ...values])
}

export function answerErr(text: string): Answer {
  return many([ERR, text])
}

export function typeKeyOf(receiver: For): TypeKey | undefined {
  if (receiver instanceof Message || receiver instanceof Shape) return receiver
  return (receiver instanceof Type && receiver !== types.any) || receiver instanceof BoxType ? receiver.name : undefined
}

export function receiverTypeOf(receiver: For): ReceiverType {
  if (receiver === types.number) return aNumber
  if (receiver instanceof Type || receiver instanceof BoxType) return receiver
  if (receiver instanceof Message || receiver instanceof Shape)
    return { description: brief(receiver), test: (value) => typeOf(value) === receiver }
  return { description: receiver.description, test: (value) => receiver.read(value) !== undefined }
}

export function needsArgument(signature: string): boolean {
  return readSignature(signature).parameters.some(({ mark }) => mark === '')
}

function isBody(entry: BuiltinBody<unknown> | Annotated<unknown>): entry is BuiltinBody<unknown> {
  return typeof entry === 'function' || isValue(entry) || entry instanceof Checked || entry instanceof Variadic
}

/** A builtin for a box type gets what the box holds as its `self`. */
function nativeBodyOf(body: Exclude<BuiltinBody<unknown>, Value>, box: BoxType<unknown> | undefined): NativeBody {
  if (body instanceof Variadic)
    return { variadic: box ? (self, args): Result => body.run(box.unwrap(self), args) : body.run }
  const run = body instanceof Checked ? withChecks(body) : body
  return { fixed: box ? (self, a, b, c): Result => run(box.unwrap(self), a, b, c) : run }
}

function withChecks({ parameters, body }: Checked<unknown, Result>): FixedFunction<unknown> {
  const [first, second, third] = parameters
  const run = body as (self: unknown, a?: unknown, b?: unknown, c?: unknown) => Result
  if (parameters.length === 0) return (self) => run(self)
  if (parameters.length === 1) return (self, a) => run(self, check(first, a, 1))
  if (parameters.length === 2) return (self, a, b) => run(self, check(first, a, 1), check(second, b, 2))
  return (self, a, b, c) => run(self, check(first, a, 1), check(second, b, 2), check(third, c, 3))
}
