// Boxes for the host's objects that are not plain data. They go back as they came. Dates, sets and promises answer a few
// messages; any other answers only what the host has exposed of its class.

import { hash as identityHash } from 'immutable'
import { GabError, misuse } from '../base/errors.js'
import { forFree, scan } from '../base/meter.js'
import { Box } from './box.js'
import { hashNumber, hashText } from './hashing.js'
import type { GabRecord } from './record/record.js'
import { BoxType } from './types.js'
import type { Value } from './value.js'

const OBJECT = 'js\\object'
const DATE = 'js\\date'

/** There is one of these for each of the host's classes, so that a call site can cache what that class answers. */
export class ForeignType extends BoxType<unknown> {
  constructor(
    name: string,
    private readonly prototype: object | null,
  ) {
    super(name)
    const prototypes: object[] = []
    for (
      let each = prototype;
      each !== null && prototypes.length < 100;
      each = Object.getPrototypeOf(each) as object | null
    )
      prototypes.push(each)
    this.lineage = [...prototypes, name, OBJECT]
  }

  override get className(): string {
    const maker: unknown = this.prototype && Object.getOwnPropertyDescriptor(this.prototype, 'constructor')?.value
    const name: unknown = typeof maker === 'function' && Object.getOwnPropertyDescriptor(maker, 'name')?.value
    return typeof name === 'string' && name !== '' ? name : 'Object'
  }
}

const typesByName = new Map<string, WeakMap<object, ForeignType>>()

function typeFor(content: unknown, name: string): ForeignType {
  const prototype = (Object.getPrototypeOf(content) ?? Object.prototype) as object
  const known = typesByName.get(name) ?? new WeakMap<object, ForeignType>()
  if (!known.has(prototype)) typesByName.set(name, known.set(prototype, new ForeignType(name, prototype)))
  return known.get(prototype) as ForeignType
}

export function opaqueBox(content: unknown): Box {
  return typeFor(content, OBJECT).wrap(content)
}

/** Two boxes of one object are equal, whenever they were made. */
abstract class ForeignBox<Content extends object> extends Box<Content> {
  constructor(content: Content, name: string) {
    super(typeFor(content, name) as BoxType<Content>, content)
  }

  override equals(other: unknown): boolean {
    return other instanceof ForeignBox && other.content === this.content
  }

  hashCode(): number {
    return identityHash(this.content)
  }
}

export class DateBox extends ForeignBox<Date> {
  /** The time when it was boxed. The host may change its Date afterwards. */
  readonly time: number

  /** `isHosts`: the host passed it, and is to get that very object back. */
  constructor(
    date: Date,
    readonly isHosts = false,
  ) {
    super(date, DATE)
    this.time = Date.prototype.getTime.call(date)
  }

  override get text(): string {
    return new Date(this.time).toISOString()
  }

  override equals(other: unknown): boolean {
    return other instanceof DateBox && other.time === this.time
  }

  override hashCode(): number {
    return hashNumber(this.time)
  }
}

class DateType extends BoxType<Date> {
  override wrap(date: Date): Box<Date> {
    if (Number.isNaN(date.getTime())) throw misuse('an invalid Date has no time to put in a box')
    return new DateBox(new Date(date.getTime()))
  }

  override test(value: Value): value is Box<Date> {
    return value instanceof DateBox
  }

  override unwrap(value: Value): Date {
    super.unwrap(value)
    return new Date((value as DateBox).time)
  }
}

/** The type of dates, to give to {@link Gab.def} and {@link takes}. A function gets a `Date` of its own. */
export const dateType: BoxType<Date> = Object.assign(new DateType(DATE), { description: 'a date' })

/** An instance of a class that the host has exposed with a key. It goes by the key that it had when it was boxed. */
export class KeyedBox extends ForeignBox<object> {
  /** `family` stands for the class that was exposed. Its subclasses belong to it too. */
  constructor(
    instance: object,
    readonly key: string | number,
    readonly family: object,
  ) {
    super(instance, OBJECT)
  }

  override get text(): string {
    return String(this.key)
  }

  override equals(other: unknown): boolean {
    scan(this.text.length)
    return other instanceof KeyedBox && other.family === this.family && other.key === this.key
  }

  override hashCode(): number {
    scan(this.text.length)
    return hashText(this.text)
  }
}

/** A Set or a typed array. */
export class CollectionBox extends ForeignBox<object> {
  private converted: GabRecord | undefined
  private failure: GabError | undefined

  /**
   * `members` is a copy of what it holds. Unless `filledWith` is called, they are converted when a script first reads
   * them.
   */
  constructor(
    content: object,
    readonly members: ArrayLike<unknown>,
    private readonly convert: (members: unknown[]) => Value,
  ) {
    super(content, ArrayBuffer.isView(content) ? 'js\\array' : 'js\\set')
  }

  filledWith(items: GabRecord): this {
    this.converted ??= items
    return this
  }

  /**
   * The conversion is not metered, so a failure is remembered too. Otherwise a script could have the work done again
   * and again.
   */
  get items(): GabRecord {
    if (this.failure) throw this.failure.copy()
    try {
      return (this.converted ??= forFree(() => this.convert(Array.from(this.members)) as GabRecord))
    } catch (thrown) {
      if (thrown instanceof GabError && thrown.code === 'type-mismatch') this.failure = thrown.copy()
      throw thrown
    }
  }
}

export class PromiseBox extends ForeignBox<PromiseLike<unknown>> {
  constructor(promise: PromiseLike<unknown>) {
    super(promise, 'js\\promise')
  }

  override get isUndecided(): boolean {
    return true
  }
}

/** @internal It avoids `instanceof`, which fails for values from another realm: an iframe, or a test runner's sandbox. */
export function isPlain(data: object): boolean {
  const prototype = Reflect.getPrototypeOf(data)
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}
