import fc from 'fast-check'
import { Gab, webStream } from 'gab-lang'
import { csv, dates, library } from 'gab-lang/library'
import { nodeIO } from 'gab-lang/node'
import { runs } from '../laws/arbitraries.js'
import { failureOf, folderWith, rejectionOf } from '../support/helpers.js'

const gab = new Gab({ strict: '0.3', extensions: [csv()] })
gab.run("'Csv'.use")

const streamOf = (chunks, isEndless = false) =>
  webStream({
    readable: new ReadableStream({
      start(controller) {
        for (const chunk of chunks)
          controller.enqueue(typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk)
        if (!isEndless) controller.close()
      },
    }),
  })

const cell = fc.string({ unit: fc.constantFrom(...'ab é👍",;\t\r\n\ufeff'), maxLength: 5 })
const table = fc.array(
  fc.record(
    { a: cell.map((text) => `x${text}`), b: cell.map((text) => `y${text}`), c: fc.constant('') },
    { noNullPrototype: true },
  ),
  { minLength: 1, maxLength: 6 },
)

test('what is written is read back, whatever the separator', () => {
  const script = gab.compile('rows.to\\csv({ separator: separator }).as\\csv.unwrap', { params: ['rows', 'separator'] })
  fc.assert(
    fc.property(table, fc.constantFrom(...',;\t|'), (rows, separator) => {
      expect(script.eval({ rows, separator })).toEqual(rows)
    }),
    runs(500),
  )
})

test('any text comes to the same as a string, as a binary, and as a stream that is cut anywhere', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', ',', ',', '"', '"', '\r', '\n', '\n'), maxLength: 30 })
  const read =
    "input.as\\csv({ separator: ',', header: false: }).if(rows => (() => rows.collect).try.first, why => why)"
  const outcome = async (input) => {
    const answer = await gab.evalAsync(read, { bindings: { input } })
    return typeof answer === 'string' ? /Line \d+/.exec(answer)[0] : answer
  }
  await fc.assert(
    fc.asyncProperty(text, fc.integer({ min: 1, max: 7 }), async (input, size) => {
      const bytes = new TextEncoder().encode(input)
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.slice(at * size, (at + 1) * size),
      )
      const expected = await outcome(input)
      expect([await outcome(bytes), await outcome(streamOf(chunks))]).toEqual([expected, expected])
    }),
    runs(400),
  )
})

test('a long file gives every row, and a fault far down has its line', () => {
  const rows = Array.from({ length: 20_000 }, (_, index) => `${index};"two\r\nlines"\r\n`).join('')
  const root = folderWith({ 'good.csv': `n;note\r\n${rows}`, 'bad.csv': `n;note\r\n${rows}1;2;3\r\n` })
  const files = new Gab({ extensions: [csv(), nodeIO({ root })] })
  const sum = (name) =>
    files.eval(`'Csv'.use; IO.file('${name}').unwrap.as\\csv.unwrap.sum(row => row.n.as\\number.unwrap)`)
  expect(sum('good.csv')).toBe((19_999 * 20_000) / 2)
  expect(failureOf(() => sum('bad.csv')).message).toContain('Line 40002: it has 3 cells')
})

test('a stream gives the rows that it has, and a wait for more can be given up', async () => {
  const source = 'rows = input.as\\csv.unwrap; [rows.head, (() => rows.head).timeout(20).first]'
  expect(await gab.evalAsync(source, { bindings: { input: streamOf(['a;b\n1;2\n'], true) } })).toEqual([
    { a: '1', b: '2' },
    'Timed out',
  ])
})

test('an endless stream of empty rows ends at a limit', async () => {
  const source = "'Csv'.use; stream\\recv: .def(blank:, () => (ok: '\\n\\n'.to\\b)); blank:.as\\csv"
  expect(
    (await rejectionOf(new Gab({ extensions: [csv()] }).runAsync(source, { limits: { steps: 200_000 } }))).code,
  ).toBe('limit')
})

test('lines reads files in each encoding, and names the line that is in none', () => {
  const utf16 = Buffer.from('\ufeffone\r\n\u0a0d\n', 'utf16le')
  const root = folderWith({ le: utf16, be: Buffer.from(utf16).swap16(), latin: Buffer.from('one\ntwø\n', 'latin1') })
  const linesOf = (name) => new Gab({ extensions: [nodeIO({ root })] }).eval(`IO.file('${name}').unwrap.lines.collect`)
  expect(['le', 'be'].map(linesOf)).toEqual(Array(2).fill(['one', '\u0a0d']))
  expect(failureOf(() => linesOf('latin')).message).toContain('line 2: Invalid UTF-8')
})

describe('the modules are described', () => {
  const sample = { at: new Date(0), text: 'a' }

  test.each([
    ['at.add(1)', 'wrong-kind'],
    ['at.add({ days: 1 }); at', 'dropped-value'],
    ['at.since(at)', 'too-few-arguments'],
    ['text.as\\csv.len', 'status-as-value'],
    ["at.format('y').nope", 'unknown-message'],
    ['at.add({ days: 1 }).start_of(day:).year + text.to\\hex.len', undefined],
    ["[{ a: 1 }].to\\csv + 5.format_number('de') + [text].sort_text('de', t => t).head", undefined],
  ])('to the checker, before and after they are loaded: %s', (source, code) => {
    const checker = new Gab({ extensions: [library()] })
    const uses = "'Dates'.use; 'Csv'.use; 'Locales'.use; 'Encodings'.use\n"
    const codeOf = () => checker.check(uses + source, { sample }).problems.at(0)?.code
    const before = codeOf()
    checker.run(uses)
    expect([before, codeOf()]).toEqual([code, code])
  })

  test('and a host’s own module of such a name is still its own', () => {
    const modules = { Dates: 'tomorrow: .def(1)' }
    for (const strict of [true, '0.3'])
      expect(new Gab({ strict, modules, extensions: [dates] }).eval("'Dates'.use; 0.tomorrow")).toBe(1)
  })
})
