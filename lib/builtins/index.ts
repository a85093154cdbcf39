// All the builtins that need nothing but the runtime.

import type { Builtin } from '../runtime/builtin.js'
import { blockBuiltins } from './blocks.js'
import { branchingBuiltins } from './branching.js'
import { atomBuiltins } from './concurrency/atoms.js'
import { attemptBuiltins } from './concurrency/attempts.js'
import { fiberBuiltins } from './concurrency/fibers.js'
import { generalBuiltins, inequalityBuiltins } from './general.js'
import { messageBuiltins } from './messages.js'
import { typeNameBuiltins } from './names.js'
import { lookupBuiltins } from './records/lookups.js'
import { orderingBuiltins } from './records/ordering.js'
import { recordBuiltins } from './records/records.js'
import { rebuildingBuiltins } from './records/rebuilding.js'
import { shapeBuiltins } from './records/shapes.js'
import { binaryBuiltins } from './scalars/binaries.js'
import { dateBuiltins } from './scalars/dates.js'
import { jsonBuiltins } from './scalars/json.js'
import { numberBuiltins } from './scalars/numbers.js'
import { printingBuiltins } from './scalars/printing.js'
import { stringBuiltins } from './scalars/strings.js'
import { textBuiltins } from './scalars/text.js'
import { collectionBuiltins } from './sequences/collections.js'
import { cursorBuiltins } from './sequences/cursors.js'
import { pieceBuiltins } from './sequences/pieces.js'
import { rangeBuiltins } from './sequences/ranges.js'
import { reducerBuiltins } from './sequences/reducers.js'
import { reshapingBuiltins } from './sequences/reshaping.js'
import { searchingBuiltins } from './sequences/searching.js'
import { sequenceBuiltins } from './sequences/sequences.js'
import { summaryBuiltins } from './sequences/summaries.js'
import { transducerBuiltins } from './sequences/transducers.js'
import { userTransducerBuiltins } from './sequences/user-transducers.js'
import { lineBuiltins } from './streams/lines.js'
import { connectingBuiltins, socketStubs } from './streams/sockets.js'
import { streamableBuiltins } from './streams/streamable.js'
import { streamBuiltins } from './streams/streams.js'

export const coreBuiltins: readonly Builtin[] = [
  atomBuiltins,
  attemptBuiltins,
  binaryBuiltins,
  blockBuiltins,
  branchingBuiltins,
  collectionBuiltins,
  connectingBuiltins,
  cursorBuiltins,
  dateBuiltins,
  fiberBuiltins,
  generalBuiltins,
  inequalityBuiltins,
  jsonBuiltins,
  lookupBuiltins,
  messageBuiltins,
  numberBuiltins,
  orderingBuiltins,
  pieceBuiltins,
  printingBuiltins,
  rangeBuiltins,
  rebuildingBuiltins,
  recordBuiltins,
  reducerBuiltins,
  reshapingBuiltins,
  searchingBuiltins,
  sequenceBuiltins,
  shapeBuiltins,
  socketStubs,
  streamableBuiltins,
  streamBuiltins,
  stringBuiltins,
  summaryBuiltins,
  textBuiltins,
  lineBuiltins,
  transducerBuiltins,
  typeNameBuiltins,
  userTransducerBuiltins,
].flat()
