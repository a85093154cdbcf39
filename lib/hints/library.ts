// What the core knows of `gab-lang/library`: enough to say which module a message comes with.

/** The modules of `gab-lang/library`, with the messages that each defines. */
export const LIBRARY: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    Bencode: 'as\\bencode to\\bencode',
    Csv: 'as\\csv to\\csv',
    Dates: 'add since start_of end_of format parse_date',
    Encodings: 'to\\base64 as\\base64 to\\hex as\\hex to\\codepoints as\\codepoints to\\radix',
    Http: 'Req Res t make to\\http as\\http http\\header to\\http\\code to\\http\\status',
    Locales: 'format_number format_date sort_text',
    Regex: 'matches match match_all replace_matches split_matches',
    Tests: 'expect',
    Uri: 't as\\form to\\form as\\uri to\\uri as\\uri\\encoded to\\uri\\encoded to\\uri\\authority to\\uri\\path to\\uri\\query to\\uri\\fragment',
  }).map(([name, messages]) => [name, messages.split(' ')]),
)

/** Any program may define these. */
const COMMON = new Set(['t', 'make'])

/** `isForDate` says that the receiver is a date. To any other, these names are more likely a habit from another language. */
export function suggestModule(name: string, isForDate = false): string | undefined {
  if (!isForDate && (name === 'add' || name === 'format')) return undefined
  const [module] = [...LIBRARY].find(([, messages]) => messages.includes(name) && !COMMON.has(name)) ?? []
  if (module === 'Tests')
    return `that comes with Tests, and is for the argument of a test: name\\test: .def t => t.${name}(…)`
  return module && `that comes with a module: put '${module}'.use on a line before`
}
