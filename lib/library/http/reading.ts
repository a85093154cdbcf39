// Bytes to one HTTP message. http-parser-js skips or guesses at what is malformed, so that is refused before it can.

import { HTTPParser } from 'http-parser-js'
import { GabError, message, type Gab } from '../../index.js'
import { gathered, joined, Malformed, textIn } from '../common.js'
import { hasNoBody, nameOf, TOKEN } from './statuses.js'

const INCOMPLETE = 'Incomplete message'
const MAX_LINE = 80 * 1024
const SKIP_BODY = 1
/** Thrown to stop the parser, which would go on to the next message. */
const COMPLETE = new Error()

/** Answers the message's fields, and how many bytes it took. */
export function readMessage(bytes: Uint8Array, gab: Gab): [fields: object, length: number] {
  const isResponse = /^[\r\n]*HTTP\//.test(String.fromCharCode(...bytes.subarray(0, 16)))
  const parser = new HTTPParser(isResponse ? HTTPParser.RESPONSE : HTTPParser.REQUEST)
  const inside = parser as unknown as { readonly state: string; readonly offset: number }
  const headers: [string, string][] = []
  const chunks: Uint8Array[] = []
  let start: object = {}

  // In this mode it gives the method as text, and so takes those that it has not heard of.
  Object.assign(parser, { maxHeaderSize: Infinity, _compatMode0_11: true })
  parser.parseHeader = (line, flat): void => {
    const colon = line.indexOf(':')
    if (!TOKEN.test(line.slice(0, Math.max(colon, 0))) || /[\r\0]/.test(line))
      throw new Malformed('A header is not valid')
    const header: [string, string] = [line.slice(0, colon), trimmed(line.slice(colon + 1))]
    headers.push(header)
    flat.push(...header)
  }
  parser[HTTPParser.kOnHeadersComplete] = ({ method, url, statusCode, upgrade }): number | void => {
    checkLength(headers, upgrade)
    const name = nameOf(statusCode)
    start = isResponse
      ? { 'http\\status': name === undefined ? statusCode : message(`http\\${name}`) }
      : { 'http\\method': message(String(method)), 'http\\endpoint': url }
    if (isResponse && hasNoBody(statusCode)) return SKIP_BODY
  }
  parser[HTTPParser.kOnBody] = (chunk): void => void chunks.push(chunk)
  parser[HTTPParser.kOnMessageComplete] = (): never => {
    throw COMPLETE
  }

  // It asks of a Buffer only its bytes, `slice`, and each line as text.
  const buffer = Object.assign(bytes.subarray(), {
    toString(_encoding: string, from: number, to: number): string {
      gab.charge(8, 100)
      if (to - from > MAX_LINE) throw new Malformed('A line is too long')
      const part = bytes.subarray(from, to)
      const line = textIn(part) ?? Array.from(part, (byte) => String.fromCharCode(byte)).join('')
      if (inside.state === 'BODY_CHUNKHEAD' && !/^[\da-f]{1,12}[ \t]*(;.*|\r?)$/is.test(line))
        throw new Malformed('The size of a chunk is not valid')
      if (!fitsStart(inside.state, line, to < bytes.length)) throw new Malformed('Not a valid HTTP message')
      return line
    },
  })
  try {
    const outcome = parser.execute(buffer as unknown as Buffer)
    if (typeof outcome !== 'number') throw outcome instanceof GabError ? outcome : malformed(outcome)
    parser.finish()
    throw new Malformed(INCOMPLETE)
  } catch (thrown) {
    if (thrown !== COMPLETE) throw thrown
  }
  return [{ ...start, 'http\\headers': gathered(headers), 'http\\body': joined(chunks) }, inside.offset]
}

/** It would take `2000` for a status, and a bare CR for part of an endpoint. */
function fitsStart(state: string, line: string, isWhole: boolean): boolean {
  if (!isWhole || !state.endsWith('_LINE') || /^\r?$/.test(line)) return true
  return !/(?!\t|\r$)\p{Cc}/u.test(line) && (state === 'REQUEST_LINE' || /^\S+ \d{3}( |\r?$)/.test(line))
}

function malformed(error: Error): Malformed {
  if (error instanceof Malformed) return error
  return new Malformed(error.message === 'Parse Error' ? 'Not a valid HTTP message' : `Not valid: ${error.message}`)
}

/** Two readers that disagreed on where a body ends could be told two different things. */
function checkLength(headers: readonly [string, string][], isUpgrade: boolean): void {
  const valuesOf = (wanted: string): string[] =>
    headers.flatMap(([name, value]) => (name.toLowerCase() === wanted ? value : []))
  const [lengths, codings] = ['content-length', 'transfer-encoding'].map(valuesOf)
  if (!lengths.every((length) => /^\d{1,15}$/.test(length))) throw new Malformed('The Content-Length is not valid')
  if (codings.length > 0 && (codings.join().toLowerCase() !== 'chunked' || lengths.length > 0 || isUpgrade))
    throw new Malformed('The only Transfer-Encoding known is chunked, with no Content-Length or Upgrade')
}

/** Only spaces and tabs, where `trim` takes more. */
function trimmed(text: string): string {
  let [from, to] = [0, text.length]
  while (from < to && ' \t'.includes(text[from])) from++
  while (from < to && ' \t'.includes(text[to - 1])) to--
  return text.slice(from, to)
}
