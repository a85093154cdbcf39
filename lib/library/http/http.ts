// Http: requests and responses as records. It parses and formats; sockets do the rest.

import { message, takes, tuple, types, type Gab, type Parameter, type Value } from '../../index.js'
import { bytesOf, NIL, parsing, payFor, shapeOf, spread } from '../common.js'
import { readMessage } from './reading.js'
import { nameOf, REASONS } from './statuses.js'
import { writeRequest, writeResponse } from './writing.js'

const HEAD = message('HEAD')
const HEADERS = message('http\\headers')

const aName: Parameter<string> = {
  description: "a header's name",
  read: (value) => (typeof value === 'string' ? value : types.message.read(value)?.name),
}

const KINDS = [
  ['Req', 'http\\request', ['method', 'endpoint', 'headers', 'body'], writeRequest],
  ['Res', 'http\\response', ['status', 'headers', 'body'], writeResponse],
] as const

export function loadHttp(gab: Gab): unknown {
  const module = message('http')
  for (const [short, name, fields, write] of KINDS) {
    const shape = shapeOf(fields.map((field) => `http\\${field}`))
    gab.def(short, module, () => message(name))
    gab.defmodule(message(name), {
      t: () => shape,
      make: (_self, ...values) => new Map(shape.keys().map((key, index) => [key, values[index] ?? NIL])),
    })
    gab.defmodule(shape, {
      'to\\http': (self, method) => write(gab, self.values(), isHead(method)),
      'http\\header': takes([aName], (self, wanted) => headerIn(gab, self.get(HEADERS) as Value, wanted)),
    })
  }

  for (const code of REASONS.keys()) {
    gab.defmodule(message(`http\\${nameOf(code)}`), {
      'to\\http\\code': () => code,
      'to\\http\\status': () => nameOf(code),
    })
  }
  gab.def('to\\http\\code', types.number, (code) => code)

  gab.def('as\\http', [types.binary, types.string], (self, method) => {
    const bytes = bytesOf(gab, self)
    return parsing(() => {
      const [fields, length] = readMessage(bytes, isHead(method), gab)
      return length < bytes.length ? tuple(fields, bytes.subarray(length)) : fields
    })
  })
  return module
}

/** Any method is accepted here, so that a caller can simply pass along the method of the request. */
function isHead(method: Value | undefined): boolean {
  return method === HEAD || method === 'HEAD'
}

/** The header's value; a list if it is there more than once, in any letter case; or `nil:`. */
function headerIn(gab: Gab, headers: Value, wanted: string): unknown {
  payFor(gab, wanted.length)
  const lowerCase = wanted.toLowerCase()
  const values: Value[] = []
  for (const [key, value] of types.record.test(headers) ? spread(gab, headers) : []) {
    const name = aName.read(key)
    if (name?.length !== wanted.length) continue
    payFor(gab, name.length)
    if (name.toLowerCase() === lowerCase) values.push(value)
  }
  return values.length > 1 ? values : values[0]
}
