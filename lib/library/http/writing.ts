// A request or a response as the bytes of an HTTP/1.1 message.

import { types, type Gab, type Value } from '../../index.js'
import { bytesOf, joined, NIL, payFor, refusal, someBytes, spread } from '../common.js'
import type { Header } from './reading.js'
import { hasNoBody, nameOf, REASONS, TOKEN } from './statuses.js'

/** Requests with these methods get no Content-Length header when their body is empty. */
const BODILESS = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'CONNECT']
const CODES = new Map([...REASONS.keys()].map((code) => [`http\\${nameOf(code)}`, code]))

export function writeRequest(gab: Gab, [method, endpoint, headers, body]: Value[]): Uint8Array {
  const name = tokenOf(method, 'a method')
  if (typeof endpoint !== 'string' || !/^[^\p{Cc} ]+$/u.test(endpoint))
    throw refusal('to\\http: needs an endpoint with no space or line break', endpoint)
  const bytes = bodyOf(gab, body)
  const length = bytes.length === 0 && BODILESS.includes(name) ? undefined : bytes.length
  return write(gab, `${name} ${endpoint} HTTP/1.1`, withLength(headersOf(gab, headers), length), bytes)
}

/** The answer to a HEAD request states the length of its body, but leaves the body out. */
export function writeResponse(gab: Gab, [status, headers, body]: Value[], isForHead: boolean): Uint8Array {
  const code = types.message.test(status) ? CODES.get(status.name) : status
  if (typeof code !== 'number' || !/^[1-9]\d\d$/.test(String(code)))
    throw refusal('to\\http: needs a status such as http\\OK: or 200', status)
  const bytes = bodyOf(gab, body)
  if (hasNoBody(code) && bytes.length > 0) throw refusal(`to\\http: needs an empty body for status ${code}`, body)
  const fields = headersOf(gab, headers)
  const start = `HTTP/1.1 ${code} ${REASONS.get(code) ?? ''}`
  // There is no body to measure, as when a proxy forwards a HEAD response, so the headers are left unchanged.
  if (isForHead && bytes.length === 0) return write(gab, start, fields, bytes)
  const length = hasNoBody(code) ? undefined : bytes.length
  return write(gab, start, withLength(fields, length), isForHead ? bytes.subarray(0, 0) : bytes)
}

function write(gab: Gab, start: string, headers: readonly Header[], body: Uint8Array): Uint8Array {
  const lines = [start, ...headers.map(([name, value]) => `${name}: ${value}`), '']
  return joined([...lines.map((line) => bytesOf(gab, `${line}\r\n`)), body])
}

/** The whole body is known, so its real length replaces any Content-Length or Transfer-Encoding in `headers`. */
function withLength(headers: readonly Header[], length: number | undefined): Header[] {
  const is =
    (wanted: string) =>
    ([name]: Header): boolean =>
      name.toLowerCase() === wanted
  const coding = headers.filter(is('transfer-encoding')).find(([, value]) => value.toLowerCase() !== 'chunked')
  if (coding) throw refusal('to\\http: knows no Transfer-Encoding but chunked', coding[1])
  const kept = headers.filter((header) => !is('content-length')(header) && !is('transfer-encoding')(header))
  const [name] = headers.find(is('content-length')) ?? ['Content-Length']
  return length === undefined ? kept : [...kept, [name, String(length)]]
}

function headersOf(gab: Gab, headers: Value): Header[] {
  if (headers === NIL) return []
  if (!types.record.test(headers)) throw refusal('to\\http: needs a record of headers', headers)
  return Array.from(spread(gab, headers), ([name, value]) => {
    for (const part of [name, value])
      payFor(gab, typeof part === 'string' ? part.length : types.message.test(part) ? part.name.length : 0)
    const text = typeof value === 'number' ? String(value) : value
    if (typeof text !== 'string' || /(?!\t)\p{Cc}/u.test(text))
      throw refusal("to\\http: needs a header's value to be a number, or a string with no line break", value)
    return [tokenOf(name, "a header's name"), text]
  })
}

function tokenOf(value: Value, what: string): string {
  const text = types.message.test(value) ? value.name : value
  if (typeof text === 'string' && TOKEN.test(text)) return text
  throw refusal(`to\\http: needs ${what} with no space, colon or line break`, value)
}

function bodyOf(gab: Gab, body: Value): Uint8Array {
  const given = body === NIL ? '' : someBytes.read(body)
  if (given === undefined) throw refusal('to\\http: needs a string or binary for the body', body)
  return bytesOf(gab, given)
}
