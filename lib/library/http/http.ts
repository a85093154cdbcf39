// Http: requests and responses as records. It parses and formats; sockets do the rest.

import { message, tuple, types, type Gab } from '../../index.js'
import { bytesOf, NIL, parsing, shapeOf } from '../common.js'
import { readMessage } from './reading.js'
import { nameOf, REASONS } from './statuses.js'
import { writeRequest, writeResponse } from './writing.js'

const KINDS = [
  ['Req', 'http\\request', ['method', 'endpoint', 'headers', 'body'], writeRequest],
  ['Res', 'http\\response', ['status', 'headers', 'body'], writeResponse],
] as const

export function loadHttp(gab: Gab): unknown {
  const module = message('http')
  for (const [short, name, fields, write] of KINDS) {
    const shape = shapeOf(...fields.map((field) => `http\\${field}`))
    gab.def(short, module, () => message(name))
    gab.defmodule(message(name), {
      t: () => shape,
      make: (_self, ...values) => new Map(shape.keys().map((key, index) => [key, values[index] ?? NIL])),
    })
    gab.def('to\\http', shape, (self) => write(gab, self.values()))
  }

  for (const code of REASONS.keys()) {
    gab.defmodule(message(`http\\${nameOf(code)}`), {
      'to\\http\\code': () => code,
      'to\\http\\status': () => nameOf(code),
    })
  }
  gab.def('to\\http\\code', types.number, (code) => code)

  gab.def('as\\http', [types.binary, types.string], (self) => {
    const bytes = bytesOf(gab, self)
    return parsing(() => {
      const [fields, length] = readMessage(bytes, gab)
      return length < bytes.length ? tuple(fields, bytes.subarray(length)) : fields
    })
  })
  return module
}
