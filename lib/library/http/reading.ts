// Parses one HTTP message from bytes, following RFC 9112. Anything malformed is rejected, because two parsers that
// guess differently where a message ends allow request smuggling. No existing JavaScript parser is used, since they
// need Node's Buffer, and they skip or guess at malformed input.

import { message, type Gab } from '../../index.js'
import { gathered, joined, Malformed, textIn } from '../common.js'
import { hasNoBody, nameOf, TOKEN } from './statuses.js'

const INCOMPLETE = 'Incomplete message'
const MAX_LINE = 80 * 1024
const LINE_FEED = 10

const REQUEST_LINE = /^([A-Z-]+) ([^ ]+) HTTP\/\d\.\d$/
const STATUS_LINE = /^HTTP\/\d\.\d (\d{3})(?: |$)/
const CHUNK_SIZE = /^([\da-f]{1,12})[ \t]*(?:;.*)?$/is

export type Header = readonly [name: string, value: string]

/** Returns the message's fields and its length in bytes. With `isHeadOnly` it stops before the body. */
export function readMessage(bytes: Uint8Array, isHeadOnly: boolean, gab: Gab): [fields: object, length: number] {
  const input = new Input(bytes, gab)
  let line = input.line()
  while (line === '') line = input.line()
  const [, status] = STATUS_LINE.exec(line) ?? []
  const [, method, endpoint] = REQUEST_LINE.exec(line) ?? []
  if ((status ?? method) === undefined || /(?!\t)\p{Cc}/u.test(line)) throw new Malformed('Not a valid HTTP message')

  const code = status === undefined ? undefined : Number(status)
  const headers = readHeaders(input)
  const length = lengthOf(headers, code)
  const hasBody = !isHeadOnly && !(code !== undefined && hasNoBody(code))
  const body = !hasBody ? input.take(0) : length === 'chunked' ? readChunks(input) : input.take(length ?? input.left)
  const name = code === undefined ? undefined : nameOf(code)
  const start =
    code === undefined
      ? { 'http\\method': message(method), 'http\\endpoint': endpoint }
      : { 'http\\status': name === undefined ? code : message(`http\\${name}`) }
  return [{ ...start, 'http\\headers': gathered(headers), 'http\\body': body }, bytes.length - input.left]
}

class Input {
  private offset = 0

  constructor(
    private readonly bytes: Uint8Array,
    private readonly gab: Gab,
  ) {}

  get left(): number {
    return this.bytes.length - this.offset
  }

  take(count: number): Uint8Array {
    if (count > this.left) throw new Malformed(INCOMPLETE)
    return this.bytes.subarray(this.offset, (this.offset += count))
  }

  /** The next line without its line ending, decoded as UTF-8 if it is valid, and otherwise as Latin-1. */
  line(): string {
    this.gab.charge(8, 100)
    const length = this.bytes.subarray(this.offset, this.offset + MAX_LINE + 1).indexOf(LINE_FEED)
    if (length < 0) throw new Malformed(this.left > MAX_LINE ? 'A line is too long' : INCOMPLETE)
    const part = this.take(length + 1).subarray(0, length)
    const text = textIn(part) ?? Array.from(part, (byte) => String.fromCharCode(byte)).join('')
    return text.endsWith('\r') ? text.slice(0, -1) : text
  }
}

function readHeaders(input: Input): Header[] {
  const headers: Header[] = []
  for (let line = input.line(); line !== ''; line = input.line()) {
    const name = line.slice(0, Math.max(line.indexOf(':'), 0))
    if (!TOKEN.test(name) || /[\r\0]/.test(line)) throw new Malformed('A header is not valid')
    headers.push([name, trimmed(line.slice(name.length + 1))])
  }
  return headers
}

/** The length of the body, or undefined if it runs to the end of the input. `code` is a response's status. */
function lengthOf(headers: readonly Header[], code: number | undefined): number | 'chunked' | undefined {
  const valuesOf = (wanted: string): string[] =>
    headers.flatMap(([name, value]) => (name.toLowerCase() === wanted ? value : []))
  const [lengths, codings] = [valuesOf('content-length'), valuesOf('transfer-encoding')]
  if (!lengths.every((length) => /^\d{1,15}$/.test(length) && Number(length) === Number(lengths[0])))
    throw new Malformed('The Content-Length is not valid')
  if (codings.length === 0) return lengths.length > 0 ? Number(lengths[0]) : code === undefined ? 0 : undefined

  const isUpgrade =
    (code === undefined || code === 101) &&
    valuesOf('upgrade').length > 0 &&
    /upgrade/i.test(valuesOf('connection').join())
  if (codings.join().toLowerCase() === 'chunked' && lengths.length === 0 && !isUpgrade) return 'chunked'
  throw new Malformed('The only Transfer-Encoding known is chunked, with no Content-Length or Upgrade')
}

function readChunks(input: Input): Uint8Array {
  const chunks: Uint8Array[] = []
  for (;;) {
    const [, digits] = CHUNK_SIZE.exec(input.line()) ?? []
    if (digits === undefined) throw new Malformed('The size of a chunk is not valid')
    const size = parseInt(digits, 16)
    if (size === 0) break
    chunks.push(input.take(size))
    if (input.line() !== '') throw new Malformed('A chunk is longer than its size')
  }
  // Trailers are left out: a proxy that has checked the headers has not seen them (RFC 9110, 6.5.1).
  readHeaders(input)
  return joined(chunks)
}

/** Trims only spaces and tabs. The built-in `trim` would remove other whitespace too. */
function trimmed(text: string): string {
  let [from, to] = [0, text.length]
  while (from < to && ' \t'.includes(text[from])) from++
  while (from < to && ' \t'.includes(text[to - 1])) to--
  return text.slice(from, to)
}
