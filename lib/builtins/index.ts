// All the builtins that need nothing but the runtime.

import { atomBuiltins } from './atoms.js'
import { binaryBuiltins } from './binaries.js'
import { blockBuiltins } from './blocks.js'
import { cursorBuiltins } from './cursors.js'
import type { Definition } from './define.js'
import { fiberBuiltins } from './fibers.js'
import { generalBuiltins } from './general.js'
import { jsonBuiltins } from './json.js'
import { messageBuiltins } from './messages.js'
import { typeNameBuiltins } from './names.js'
import { numberBuiltins } from './numbers.js'
import { printingBuiltins } from './printing.js'
import { rangeBuiltins } from './ranges.js'
import { recordBuiltins } from './records.js'
import { reducerBuiltins } from './reducers.js'
import { sequenceBuiltins } from './sequences.js'
import { shapeBuiltins } from './shapes.js'
import { streamableBuiltins } from './streamable.js'
import { streamBuiltins } from './streams.js'
import { stringBuiltins } from './strings.js'
import { transducerBuiltins } from './transducers.js'

export const coreBuiltins: readonly Definition[] = [
  atomBuiltins,
  binaryBuiltins,
  blockBuiltins,
  cursorBuiltins,
  fiberBuiltins,
  generalBuiltins,
  jsonBuiltins,
  messageBuiltins,
  numberBuiltins,
  printingBuiltins,
  rangeBuiltins,
  recordBuiltins,
  reducerBuiltins,
  sequenceBuiltins,
  shapeBuiltins,
  streamableBuiltins,
  streamBuiltins,
  stringBuiltins,
  transducerBuiltins,
  typeNameBuiltins,
].flat()
