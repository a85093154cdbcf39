// The Uri module: URIs as records, following RFC 3986. The platform's URL class is unsuitable because it normalizes its
// input: it drops a default port, resolves `..`, and rejects a bare path.

import { GabError, message, show, types, type Gab, type GabRecord, type Value } from '../index.js'
import { bytesOf, gathered, Malformed, NIL, parsing, payFor, refusal, shapeOf, spread, textIn } from './common.js'

const PARTS = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is
const HOST_AND_PORT = /^(?:\[([\da-f.]*:[\da-f:.]*)\]|([^:[\]]*))(?::(\d*))?$/i

/** The characters that each part may contain unescaped, besides letters, digits and `-._~`. */
const IN_PATH = "!$&'()*+,;=:@"
const IN_FRAGMENT = `${IN_PATH}/?`

export function loadUri(gab: Gab): unknown {
  const module = message('uri')
  const shape = shapeOf(['uri\\scheme', 'uri\\authority', 'uri\\path', 'uri\\query', 'uri\\fragment'])
  const writer = new UriWriter(gab)
  /** The named part of `self` if that is a whole URI. Otherwise `self` is taken to be the part itself. */
  const part = (self: GabRecord, name: string): GabRecord => {
    const inner = self.get(message(`uri\\${name}`))
    return inner !== undefined && types.record.test(inner) ? inner : self
  }
  gab.def('t', module, () => shape)
  gab.defmodule(types.string, {
    'as\\uri': (text, option) => {
      const isForm = isFormOption(option)
      payToParse(gab, text)
      return parsing(() => parse(text, isForm))
    },
    'as\\uri\\encoded': (text) => {
      payFor(gab, text.length)
      return parsing(() => decode(text))
    },
    'to\\uri\\encoded': (text) => writer.encode(text),
    'to\\uri\\fragment': (text) => writer.fragment(text),
  })
  gab.def('to\\uri\\encoded', types.binary, (bytes) => writer.encode(bytes))
  gab.def('as\\form', [types.string, types.binary], (body) =>
    parsing(() => {
      const text = typeof body === 'string' ? body : textIn(bytesOf(gab, body))
      if (text === undefined) throw new Malformed('The form is not UTF-8')
      payToParse(gab, text)
      return parseQuery(text, true)
    }),
  )
  gab.defmodule(types.record, {
    'to\\form': (fields) => writer.form(fields),
    'to\\uri': (uri) => writer.uri(uri),
    'to\\uri\\authority': (self) => writer.authority(part(self, 'authority')),
    'to\\uri\\path': (self) => writer.path(part(self, 'path')),
    'to\\uri\\query': (self) => writer.query(part(self, 'query')),
    'to\\uri\\fragment': (self) => writer.fragment(self.get(message('uri\\fragment')) ?? self),
  })
  return module
}

function payToParse(gab: Gab, text: string): void {
  gab.charge(text.length, 8 * text.length)
}

/**
 * Whether `option` is `form:`. Other values are ignored, since they may be left over from a tuple, but an unknown
 * message is rejected as a likely typo.
 */
function isFormOption(option: Value | undefined): boolean {
  const name = types.message.read(option)?.name
  if (name === undefined || /^(form|nil|true|false|ok|err|none)$/.test(name)) return name === 'form'
  throw refusal('as\\uri: knows the option form:', option as Value)
}

function parse(text: string, isForm: boolean): unknown {
  if (/[\p{Cc} ]/u.test(text)) throw new Malformed('A URI cannot hold a space or a control character')
  const [, scheme = '', authority, path = '', query = '', fragment = ''] = PARTS.exec(text) as (string | undefined)[]
  if (scheme === '' && !/^[/?#]/.test(text))
    throw new Malformed('A URI starts with a scheme, such as https:, or with /')
  // After a scheme alone, as in mailto:, a path starts with no slash unless its first segment is empty.
  const segments = path === '' ? [] : path.split('/').slice(scheme !== '' && authority === undefined ? 0 : 1)
  return {
    'uri\\scheme': scheme,
    'uri\\authority': authority === undefined ? {} : parseAuthority(authority),
    'uri\\path': segments.map(decode),
    'uri\\query': parseQuery(query, isForm),
    'uri\\fragment': decode(fragment),
  }
}

/** A browser writes a space in a form as `+`. */
function parseQuery(text: string, isForm: boolean): unknown {
  const pairs = (isForm ? text.split('+').join(' ') : text).split('&').filter((pair) => pair !== '')
  return gathered(pairs.map((pair) => cut(pair, '=')).map(([key, value = '']) => [decode(key), decode(value)]))
}

function parseAuthority(text: string): object {
  const at = text.lastIndexOf('@')
  const [whole, address, name, port] = HOST_AND_PORT.exec(text.slice(at + 1)) ?? []
  if (whole === undefined) throw new Malformed('The host or the port is not valid')
  const [username, password] = at < 0 ? [] : cut(text.slice(0, at), ':')
  const parts = Object.entries({ host: address ?? name, port: port || undefined, username, password })
  return Object.fromEntries(parts.flatMap(([key, part]) => (part === undefined ? [] : [[`uri\\${key}`, decode(part)]])))
}

function cut(text: string, mark: string): [string, string | undefined] {
  const at = text.indexOf(mark)
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)]
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw new Malformed('A % is not followed by two hex digits, or they are not UTF-8')
  }
}

class UriWriter {
  constructor(private readonly gab: Gab) {}

  uri(uri: GabRecord): string {
    const [scheme = '', authority, path, query, fragment = ''] = this.parts(uri, 'scheme authority path query fragment')
    if (typeof scheme !== 'string' || !/^([a-z][a-z\d+.-]*)?$/i.test(scheme))
      throw refusal("to\\uri: needs a scheme such as 'https'", scheme)
    const start = authority === undefined ? '' : this.authority(this.record(authority, 'authority'))
    let rest = path === undefined ? '' : this.path(this.record(path, 'path'))
    if (start === '' && scheme !== '') rest = rest.slice(1)
    if (start === '' && rest.startsWith('//'))
      throw new GabError('type-mismatch', 'to\\uri: a path that starts with // needs a host before it')
    const end = query === undefined ? '' : this.query(this.record(query, 'query'))
    return `${scheme}${scheme && ':'}${start}${rest}${end}${this.fragment(fragment)}`
  }

  authority(authority: GabRecord): string {
    if (authority.size === 0) return ''
    const [host = '', port, username, password] = this.parts(authority, 'host port username password')
    const digits = port === undefined ? '' : `:${this.encode(port)}`
    if (!/^(:\d*)?$/.test(digits)) throw refusal('to\\uri: needs digits for the port', port as Value)
    const user = (username ?? password) === undefined ? [] : [username ?? '', password ?? []].flat()
    const isAddress = typeof host === 'string' && /^[\da-f.]*:[\da-f:.]*$/i.test(host)
    const name = isAddress ? `[${host}]` : this.encode(host)
    return `//${user.map((part) => this.encode(part)).join(':')}${user.length > 0 ? '@' : ''}${name}${digits}`
  }

  path(segments: GabRecord): string {
    if (!segments.isList) throw refusal('to\\uri: needs a list for the path', segments)
    return segments
      .values()
      .map((segment) => `/${this.encode(segment, IN_PATH)}`)
      .join('')
  }

  query(query: GabRecord): string {
    const pairs = this.pairs(query)
    return pairs && `?${pairs}`
  }

  /** Browsers keep `*` and escape `~`, against the rule for URIs. */
  form(fields: GabRecord): string {
    return this.pairs(fields, '*').split('%20').join('+').split('~').join('%7E')
  }

  fragment(fragment: Value): string {
    return fragment === '' ? '' : `#${this.encode(fragment, IN_FRAGMENT)}`
  }

  encode(value: Value, kept = ''): string {
    const given = typeof value === 'string' || types.binary.test(value) ? value : this.gab.send(value, 'to\\string')[0]
    // By default a record converts to Gab source text, which is never what was meant in a URI.
    if (types.record.test(value) && given === show(value))
      throw refusal('to\\uri: needs text or a number in each place', value)
    if (typeof given !== 'string' && !types.binary.test(given)) throw refusal('to\\string: must answer a string', given)
    const bytes = bytesOf(this.gab, given)
    this.gab.charge(bytes.length, 3 * bytes.length)
    return Array.from(bytes, (byte) => {
      const character = String.fromCharCode(byte)
      const isKept = /[\w.~-]/.test(character) || kept.includes(character)
      return isKept ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`
    }).join('')
  }

  private pairs(record: GabRecord, kept?: string): string {
    const pairs = Array.from(spread(this.gab, record), (pair) => pair.map((part) => this.encode(part, kept)).join('='))
    return pairs.join('&')
  }

  /** Reads the named parts, each of which may be missing or `nil:`. Any other key is rejected, as it would be lost. */
  private parts(record: GabRecord, names: string): (Value | undefined)[] {
    const keys: Value[] = names.split(' ').map((name) => message(`uri\\${name}`))
    const stranger = record.keys().find((key) => !keys.includes(key))
    if (stranger !== undefined) throw refusal(`to\\uri: knows the keys ${keys.map(String).join(' ')}`, stranger)
    return keys.map((key) => (record.get(key) === NIL ? undefined : record.get(key)))
  }

  private record(value: Value, name: string): GabRecord {
    if (types.record.test(value)) return value
    throw refusal(`to\\uri: needs a record for the ${name}`, value)
  }
}
