// Argument checks, the same for builtins and for the host's definitions.

import { mismatch, misuse, type GabError } from '../base/errors.js'
import { NIL } from './message.js'
import { brief } from './show.js'
import type { Parameter } from './types.js'
import type { Value } from './value.js'

/** What a function gets for a list of parameters. */
export type Arguments<Parameters> = {
  -readonly [Index in keyof Parameters]: Parameters[Index] extends Parameter<infer Taken> ? Taken : never
}

/** A function together with what its arguments must be. Make one with {@link takes}. */
export class Checked<Self, Answer> {
  /** @internal */
  readonly parameters: readonly Parameter<unknown>[]
  /** The function, which gets the receiver and the checked arguments. */
  readonly body: (self: Self, ...args: never[]) => Answer

  /** @internal */
  constructor(parameters: readonly Parameter<unknown>[], body: (self: Self, ...args: never[]) => Answer) {
    this.parameters = parameters
    this.body = body
  }
}

/**
 * Checks a definition's arguments as the builtins check theirs. A wrong or missing one is a `type-mismatch`
 * that points at the send, extra ones are dropped, and boxes arrive unwrapped.
 *
 * @example
 * gab.def('repeat', types.string, takes([types.number], (self, count) => self.repeat(count)))
 */
export function takes<Self, const Parameters extends readonly Parameter<unknown>[], Answer>(
  parameters: Parameters,
  body: (self: Self, ...args: Arguments<Parameters>) => Answer,
): Checked<Self, Answer> {
  const areParameters =
    Array.isArray(parameters) &&
    parameters.every((each: Partial<Parameter<unknown>> | undefined) => typeof each?.read === 'function')
  if (!areParameters || typeof body !== 'function') {
    throw misuse('takes needs an array of parameters, such as [types.number], and then a function')
  }
  return new Checked(parameters, body as unknown as (self: Self, ...args: never[]) => Answer)
}

/** A parameter for {@link takes} that may be left out, or be `nil:`. The function then gets `fallback`. */
export function optional<Taken, Fallback extends NonNullable<unknown> | null>(
  parameter: Parameter<Taken>,
  fallback: Fallback,
): Parameter<Taken | Fallback> {
  if (fallback === undefined) throw misuse('optional needs a fallback, which may be null')
  return {
    description: parameter.description,
    read: (argument) => parameter.read(argument) ?? (argument === undefined || argument === NIL ? fallback : undefined),
  }
}

/** @internal A parameter that takes the values for which `test` holds. */
export function parameter<Taken extends Value>(
  description: string,
  test: (argument: Value) => boolean,
): Parameter<Taken> {
  return {
    description,
    read: (argument) => (argument !== undefined && test(argument) ? (argument as Taken) : undefined),
  }
}

/** @internal */
export function integerBetween(low: number, high: number): Parameter<number> {
  const fits = (argument: Value): boolean =>
    Number.isInteger(argument) && (argument as number) >= low && (argument as number) <= high
  return parameter(`a whole number from ${low} to ${high}`, fits)
}

/** @internal */
export function wholeNumberFrom(least: number): Parameter<number> {
  return parameter(`a whole number, ${least} or more`, (value) => Number.isInteger(value) && (value as number) >= least)
}

/** @internal `role` says which argument it is: its position from 1, or words. */
export function check<Taken>(parameter: Parameter<Taken>, argument: Value | undefined, role: number | string): Taken {
  const taken = parameter.read(argument)
  if (taken !== undefined) return taken
  throw wrongArgument(parameter, argument, role)
}

function wrongArgument(
  { description, hint }: Parameter<unknown>,
  argument: Value | undefined,
  role: number | string,
): GabError {
  const got = argument === undefined ? 'nothing' : brief(argument)
  return mismatch(
    `needs ${description} as ${typeof role === 'number' ? `argument ${role}` : role}, but got ${got}`,
    hint,
  )
}
