// Types, as the TypeScript side names them: to say what a message is defined for, and what its arguments must be.

import { mismatch, misuse } from '../base/errors.js'
import type { Binary } from './binary.js'
import { Box } from './box.js'
import type { Block, ChannelHandle, FiberHandle } from './handles.js'
import type { Message } from './message.js'
import type { GabRecord } from './record/record.js'
import type { Shape } from './record/shape.js'
import { brief } from './show.js'
import type { Kind, Value } from './value.js'

/** What an argument must be, and the `Taken` that a function gets for it. See {@link takes}. */
export interface Parameter<Taken> {
  /** Completes "needs …" in an error: `'a number'`. */
  readonly description: string
  /** Advice to print with that error. */
  readonly hint?: string
  /** What the function gets for `argument`, or `undefined` to refuse it. A missing argument is `undefined`. */
  read(argument: Value | undefined): Taken | undefined
}

/** One kind of Gab value. They are all in {@link types}. */
export class Type<Member extends Value> implements Parameter<Member> {
  /** The name that Gab knows it by: `gab\number`. */
  readonly name: string
  /** How errors speak of it: `a number`. */
  readonly description: string
  private readonly kind: Kind | 'any'

  /** @internal */
  constructor(kind: Kind | 'any') {
    this.kind = kind
    this.name = `gab\\${kind}`
    this.description = kind === 'any' ? 'a value' : `a ${kind}`
  }

  /** Whether `value` is of this kind. */
  test(value: Value): value is Member {
    return typeof value === 'object'
      ? this.kind === 'any' || value.kind === this.kind
      : this.kind === 'any' || typeof value === this.kind
  }

  /** `argument` if it is of this kind. For a long integer, `types.number` gives the nearest double. */
  read(argument: Value | undefined): Member | undefined {
    if (argument !== undefined && this.test(argument)) return argument
    return this.kind === 'number' && argument instanceof Box ? (argument.nearest as Member | undefined) : undefined
  }
}

/** The kinds of Gab value, to give to {@link Gab.def} and {@link takes}. */
export const types = Object.freeze({
  /** Every value. A definition for it is a general one. */
  any: new Type<Value>('any'),
  /** Doubles. */
  number: new Type<number>('number'),
  /** Strings. */
  string: new Type<string>('string'),
  /** Binaries. */
  binary: new Type<Binary>('binary'),
  /** Messages, `true:`, `false:` and `nil:` among them. */
  message: new Type<Message>('message'),
  /** Records, lists among them. */
  record: new Type<GabRecord>('record'),
  /** Shapes. */
  shape: new Type<Shape>('shape'),
  /** Blocks. */
  block: new Type<Block>('block'),
  /** Fibers. */
  fiber: new Type<FiberHandle>('fiber'),
  /** Channels. */
  channel: new Type<ChannelHandle>('channel'),
  /** Boxes of every type. */
  box: new Type<Box>('box'),
})

/** A type of box, holding a `Content`. Make one with {@link boxType}. */
export class BoxType<Content> implements Parameter<Content> {
  /** The name that Gab knows it by: what `?` answers for its boxes. */
  readonly name: string
  /** How errors speak of it. */
  readonly description: string
  /** @internal What `show` writes after the type's name. */
  readonly label: ((content: never) => string) | undefined
  /** @internal The bytes that a box's content holds, if the memory limit is to count them. */
  sizeOf: ((content: never) => number) | undefined = undefined
  /** @internal What its boxes find specializations under, nearest first. */
  lineage: readonly (string | object)[]
  private readonly boxes = new WeakMap<object, Box<Content>>()

  /** @internal */
  constructor(name: string, label?: (content: Content) => string) {
    this.name = name
    this.description = `a box of type ${name}`
    this.label = label
    this.lineage = [name]
  }

  /** @internal Set if its boxes hold the instances of one of the host's classes. */
  get className(): string | undefined {
    return undefined
  }

  /** Puts `content` in a box. The same object always gets the same box, so `==` holds in Gab. */
  wrap(content: Content): Box<Content> {
    if (typeof content !== 'object' || content === null) return new Box(this, content)
    const known = this.boxes.get(content)
    if (known) return known
    const box = new Box(this, content)
    this.boxes.set(content, box)
    return box
  }

  /** What the box holds. Any other value is a `type-mismatch`. */
  unwrap(value: Value): Content {
    if (this.test(value)) return value.content
    throw mismatch(`needs ${this.description}, but got ${brief(value)}`)
  }

  /** Whether `value` is a box of this type. */
  test(value: Value): value is Box<Content> {
    return value instanceof Box && value.type === this
  }

  /** What `argument` holds, if it is a box of this type. */
  read(argument: Value | undefined): Content | undefined {
    return argument !== undefined && this.test(argument) ? this.unwrap(argument) : undefined
  }
}

/** What {@link boxType} can be given. */
export interface BoxOptions<Content> {
  /** Roughly the bytes that one box holds, for the memory limit. Without it, the content of a box is not counted. */
  size?: (content: Content) => number
}

/**
 * Makes a type of box, to hand scripts a host object that answers only the messages you define for it.
 * Names that start with `gab\` are the language's own.
 */
export function boxType<Content>(name: string, { size }: BoxOptions<Content> = {}): BoxType<Content> {
  if (size !== undefined && typeof size !== 'function')
    throw misuse('size must be a function that answers a number of bytes')
  if (typeof name === 'string' && name !== '' && !name.startsWith('gab\\'))
    return Object.assign(new BoxType<Content>(name), { sizeOf: size })
  throw misuse("a box type needs a name that does not start with gab\\, such as 'app\\user'")
}

/** What a message can be defined for: one of {@link types}, a box type, one message, or the records of one shape. */
export type Receiver = Type<Value> | BoxType<unknown> | Message | Shape

/** The `self` that a definition for a {@link Receiver} gets. */
export type SelfOf<For extends Receiver> = For extends Shape
  ? GabRecord
  : For extends Message
    ? Message
    : For extends Parameter<infer Self>
      ? Self
      : never

/** @internal A type as Gab code names it. */
export type TypeKey = string | Message | Shape

/** @internal What `?` answers. */
export function typeOf(value: Value): TypeKey {
  if (typeof value !== 'object') return typeof value === 'number' ? types.number.name : types.string.name
  if (value.kind === 'message') return value
  if (value.kind === 'record') return value.shape
  return value.kind === 'box' ? value.type.name : types[value.kind].name
}
