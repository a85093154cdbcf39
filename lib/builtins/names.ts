// The names bound in every program, and the modules that `use` knows without the host's help.

import { intern } from '../values/message.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { define, PURE } from './define.js'

export const Strings = intern(types.string.name)
export const Binaries = intern(types.binary.name)
export const Messages = intern(types.message.name)
export const Numbers = intern(types.number.name)
export const Blocks = intern(types.block.name)
export const Records = intern(types.record.name)
export const Shapes = intern(types.shape.name)
export const Fibers = intern(types.fiber.name)
export const Channels = intern(types.channel.name)
export const Lists = intern('gab\\list')
export const Options = intern('option')
export const Results = intern('result')
export const Ranges = intern('range')
export const Transducers = intern('transducer')
export const IO = intern('io')
export const Atoms = intern('atom')

const kinds = { Strings, Binaries, Messages, Numbers, Blocks, Records, Shapes, Fibers, Channels }
const modules = { ...kinds, Ranges, Transducers, Io: IO, IO }
const typeNames = Object.values(types)
  .filter((type) => type !== types.any)
  .map(({ name }): [string, Value] => [name, name])

export const boundNames: ReadonlyMap<string, Value> = new Map([...Object.entries(modules), ...typeNames])

export const builtinModules: ReadonlyMap<string, Value> = new Map(
  Object.entries({ ...modules, Json: intern('json'), Atoms }),
)

export const typeNameBuiltins = Object.values(kinds).flatMap((kind) =>
  define(kind, PURE, {
    /** The type of a kind: `Strings.t` is `gab\string`, and so on for each module of a kind. */
    't => string': kind.name,
  }),
)
