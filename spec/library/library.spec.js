import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { Gab, show } from 'gab-lang'
import { library } from 'gab-lang/library'
import { sequenceBuiltins } from '../../lib/builtins/sequences/sequences.js'
import { LIBRARY } from '../../lib/hints/library.js'
import { runs } from '../laws/arbitraries.js'
import { outcomeOf, parseCases } from '../support/cases.js'
import { failureOf } from '../support/helpers.js'

const P = "'github.com/gab-language/cgab@0.1.4'"

function withLibrary(options) {
  const gab = new Gab({ ...options, extensions: [library()] })
  gab.addGlobals({ Http: gab.run("'Uri'.use; 'Bencode'.use; 'Regex'.use; 'Http'.use")[0] })
  return gab
}

const cases = readdirSync(__dirname)
  .filter((file) => file.endsWith('.gab'))
  .flatMap((file) => parseCases(readFileSync(join(__dirname, file), 'utf8')).map((each) => ({ ...each, file })))

test.each(cases)('$file:$line', async ({ source, expected }) => {
  expect(await outcomeOf(source, withLibrary)).toEqual(expected)
})

test('a module is found by either name, defines nothing until then, and yields its bare name to the user’s', () => {
  const gab = new Gab({ extensions: [library] })
  gab.addModules({ Http: "'mine'" })
  expect(failureOf(() => gab.eval("'a'.matches('a')")).code).toBe('missing-specialization')
  expect(gab.eval(`['Uri'.use, ${P}.use 'Uri', (${P} + ':Http').use, 'Http'.use].map(x => x.to\\s)`)).toEqual([
    'uri',
    'uri',
    'http',
    'mine',
  ])
  expect(failureOf(() => new Gab().eval("'Uri'.use")).hints[0]).toContain('library()')
})

const sequenceMessages = new Set(sequenceBuiltins.flatMap(({ names }) => names))

test.each([...LIBRARY])('the checker knows what %s defines', (name, messages) => {
  const gab = new Gab({ extensions: [library()], stdout: () => {} })
  const defined = new Set()
  gab.interpreter.definitions.onDefine = ({ message }) => defined.add(message.name)
  gab.run(`'${name}'.use`)
  // Csv has some more, for its own use.
  expect([...defined].filter((each) => !/^(csv|seq)\\/.test(each) && !sequenceMessages.has(each)).sort()).toEqual(
    messages.toSorted(),
  )
})

test('using the library leaves a rule checked, and its data unread', () => {
  const gab = new Gab({ extensions: [library()] })
  const problems = (source) => gab.check(source, { sample: { order: { note: 'a' } } }).problems
  expect(problems("'Regex'.use; order.note.matches('a') & (order.totl > 5)")).toMatchObject([{ code: 'missing-key' }])
  expect(problems("order.note.matches('a')")[0].hints[0]).toContain("'Regex'.use")
  expect(problems('a\\test: .def t => t.expect(1, ==:, 1)')).toEqual([])
  const order = { note: 'a', id: 2n ** 60n + 1n }
  expect(gab.eval("'Regex'.use; order.note.matches('a')", { bindings: { order } })).toBe(true)
})

describe('laws', () => {
  const gab = withLibrary()
  const text = fc.string({ unit: 'binary', maxLength: 6 })
  const strings = (values, key = text) =>
    fc.uniqueArray(fc.tuple(key, values), { selector: ([name]) => name, maxLength: 3 }).map((pairs) => new Map(pairs))
  const holds = (source, arbitraries) => {
    const script = gab.compile(source, { params: Object.keys(arbitraries) })
    fc.assert(fc.property(fc.record(arbitraries), (bindings) => script.eval(bindings) === true))
  }

  test('a URI reads back as it was written', () =>
    holds(
      `uri = 'Uri'.use.t.make('x', { uri\\host: host, uri\\port: port.to\\s, uri\\username: user }, path, query, fragment)
      (uri.to\\uri.as\\uri.unwrap == uri) & (host.to\\uri\\encoded.as\\uri\\encoded.unwrap == host)`,
      { host: text, port: fc.nat(), user: text, path: fc.array(text), query: strings(text), fragment: text },
    ))

  test('a form is written as the platform writes it, and reads back', () => {
    const script = gab.compile('(fields.to\\form, fields.to\\form.as\\form.unwrap == fields)', { params: ['fields'] })
    const printable = fc.oneof(text, fc.string())
    fc.assert(
      fc.property(strings(printable, printable), (fields) =>
        expect(script.run({ fields }).map(String)).toEqual([String(new URLSearchParams(fields)), 'true:']),
      ),
    )
  })

  test('an HTTP message reads back as it was written, and no part of it is a message', () =>
    holds(
      `sized = headers.put('Content-Length', body.len.to\\s)
      [Http.Req.make(POST: '/a' sized body), Http.Res.make(http\\OK: sized body)].every(sent => do
        bytes = sent.to\\http
        (bytes.as\\http.unwrap == sent) & bytes.slice(cut % bytes.len).as\\http.ok.!
      end)`,
      {
        headers: strings(fc.stringMatching(/^([!-~é]([ -~é]*[!-~é])?)?$/), fc.stringMatching(/^X[\w-]{0,5}$/)),
        body: fc.uint8Array(),
        cut: fc.nat(),
      },
    ))

  test('bencode reads back as it was written', () => {
    const sortedByBytes = (map) => new Map([...map].sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))))
    const { data } = fc.letrec((tie) => ({
      data: fc.oneof(
        { depthSize: 'small' },
        fc.maxSafeInteger(),
        text,
        fc.array(tie('data'), { maxLength: 3 }),
        strings(tie('data')).map(sortedByBytes),
      ),
    }))
    holds('data.to\\bencode.as\\bencode.unwrap == data', { data })
  })

  test('any bytes give ok: or err:', () => {
    const pieces = [
      'GET / HTTP/1.1',
      'HTTP/1.1 200 OK',
      '\r\n',
      '\r\n',
      'Content-Length: ',
      'Transfer-Encoding: chunked',
      ...'-019adile:/%?#@[',
    ]
    const likely = fc.array(fc.constantFrom(...pieces), { size: 'medium' }).map((parts) => Buffer.from(parts.join('')))
    const script = gab.compile(
      "[bytes.as\\http.self, bytes.as\\bencode.self, bytes.as\\s.unwrap_or('').as\\uri.self]",
      { params: ['bytes'] },
    )
    fc.assert(
      fc.property(fc.oneof(likely, fc.uint8Array()), (bytes) =>
        script.eval({ bytes }).every((status) => /^(ok|err)$/.test(status.name)),
      ),
      runs(3000),
    )
  })
})

test.each([
  "text.matches('(a|b)*c')",
  "text.match_all('')",
  "text.matches('a'.repeat(600) + 'b')",
  'Http.Res.make(200, { a: (1 -> 3000).map(() => text) }, nil:).to\\http',
  "text.replace_matches('a', '$0$0')",
  "'a'.matches('(a{99}){9}'.repeat(10))",
  'text.to\\uri\\encoded',
  '(1 -> 40).reduce([], a => [a a]).to\\bencode',
  'Http.Res.make(200 {} text).to\\http',
])('%s pays for its work', (source) => {
  const options = { bindings: { text: 'a'.repeat(2e6) }, limits: { steps: 20_000 } }
  expect(failureOf(() => withLibrary().run(source, options)).message).toContain('limit of 20000 steps')
})

test.each([
  ["log.match_all('ERROR: (disk|net)').len", 100],
  ["log.replace_matches('^(http|https)://', '').len", 1_001_100],
  ['log.matches("^\\p{L}{2,20}$")', false],
])('%s does not read a long text one character at a time', (source, expected) => {
  const log = `${'1'.repeat(10_000)}ERROR: disk`.repeat(100)
  expect(withLibrary().eval(source, { bindings: { log }, limits: { steps: 400_000 } })).toBe(expected)
})

test('to skip ahead to the text that a pattern starts with changes no match', () => {
  const script = withLibrary().compile('text.match_all(pattern)', { params: ['text', 'pattern'] })
  const piece = fc.constantFrom('a', 'b', 'ab', ' ', 'b?', 'a*', 'b{0}', '|', '(a|b)', '[|]', '\\b', '(?i)', '$', '.')
  const text = fc.string({ unit: fc.constantFrom('a', 'b', 'A', ' ', '|', '😀'), maxLength: 30 })
  const law = fc.property(fc.string({ unit: piece, maxLength: 6 }), text, (pattern, text) => {
    // Inside a group, a pattern starts with no text.
    expect(script.eval({ text, pattern })).toEqual(script.eval({ text, pattern: `(?:${pattern})` }))
  })
  fc.assert(law, runs(500))
})

describe('Tests', () => {
  const SOURCE = `
maths\\adds\\test: .def t :: t.expect([t.test\\path, t.test\\receiver], ==:, [['maths' 'adds'] nil:])
maths\\fails\\test: .def t :: do t.expect(1, >:, 2); t.expect(3, is\\nan:); t.expect(1, (a b) => a < b, 2) end
maths\\panics\\test: .def t :: 1.nope
${P}.use 'Tests'`

  test.each(['run', 'runAsync'])('report through %s', async (way) => {
    let printed = ''
    const [counts] = await new Gab({ extensions: [library()], stdout: (text) => (printed += text) })[way](SOURCE)
    expect(show(counts)).toBe('{ passed: 1, failed: 2 }')
    expect(printed.split('\n').filter((line) => !line.includes('|'))).toEqual([
      'ok   maths\\adds',
      'FAIL maths\\fails',
      '    expected 1 > 2',
      '     --> <eval>:3:33',
      '    expected 3 is\\nan',
      '     --> <eval>:3:53',
      'FAIL maths\\panics',
      '    missing-specialization: 1 does not answer nope:',
      '     --> <eval>:4:31',
      '1 passed, 2 failed',
      '',
    ])
  })

  test('count against the run that uses them', async () => {
    const gab = new Gab({ extensions: [library()], stdout: () => {} })
    const source = "a\\test: .def t :: Fibers.sleep(1); b\\test: .def t :: (1 -> 1e6).sum; 'Tests'.use"
    await expect(gab.runAsync(source, { limits: { steps: 100_000 } })).rejects.toMatchObject({ code: 'limit' })
  })
})
