import { getIndentation } from '@codemirror/language'
import { EditorState } from '@codemirror/state'
import { Gab, types } from 'gab-lang'
import { gabLanguage } from 'gab-lang/codemirror'
import { EXAMPLES } from '../../docs/playground/examples.js'
import { choicesAt } from '../../lib/editor/completion.js'
import { Document } from '../../lib/editor/document.js'
import { helpAt } from '../../lib/editor/help.js'
import { definitionsAt, outlineOf } from '../../lib/editor/navigation.js'
import { failureOf } from '../support/helpers.js'

const ran = []
const gab = new Gab({ globals: { rate: 0.1, log: () => ran.push('log') }, stdout: (text) => ran.push(text) })
gab.def('shout', types.string, () => ran.push('shout'))
const context = { gab, params: ['user'], sample: { order: { total: 120, keys: 2, note: 'hi', lines: [{ price: 3 }] } } }
afterEach(() => expect(ran).toEqual([]))

/** `‸` is the cursor. */
const at = (marked) => [marked.replace('‸', ''), marked.indexOf('‸')]
const labelsAt = (marked) =>
  choicesAt(...at(marked), context)
    ?.choices.toSorted((a, b) => b.rank - a.rank)
    .map(({ insert, label }) => insert ?? label)
const hover = (marked) => {
  const [text, offset] = at(marked)
  return helpAt(new Document(text, context), offset)?.meanings.map(({ heading, text }) => `${heading} ${text}`)
}

test.each([
  ['order.‸', ['total', '(keys:)', 'note', 'lines'], ['shout', 'floor']],
  ['log.(); (order.lines.map(line => line.pr‸', ['price'], ['total']],
  ['order.note.‸', ['shout'], ['floor']],
  ["twice: .def(() => 2)\nx = 'open\n5.‸ +", ['twice'], ['shout']],
  ['a = 1; f = b => do c = 2; ‸ end; d = 3', ['c', 'b', 'f', 'a', 'user', 'order', 'rate'], ['d']],
  ['f = b => b; x = ‸', ['f', 'user'], ['b', 'x']],
])('%s offers first %j', (marked, first, absent) => {
  const labels = labelsAt(marked)
  expect(labels.slice(0, first.length)).toEqual(first)
  expect(labels.filter((label) => absent.includes(label))).toEqual([])
})

test('an unknown receiver may get any message, and a string or comment gets none', () => {
  expect(labelsAt('user.‸')).toEqual(expect.arrayContaining(['shout', 'floor', 'to\\json']))
  expect(["'order.‸'", '1 # order.‸', '"a\norder.‸'].map(labelsAt)).toEqual([undefined, undefined, undefined])
})

test.each([
  ['order.to‸tal', ['total: A key: a number, such as `120`.']],
  ['ord‸er', ['order Given by the host: a record with `total: keys: note: lines:`.']],
  ['order.note.l‸en', [expect.stringMatching(/^string.len → number .*graphemes/)]],
  ['order.lines.l‸en', [expect.stringMatching(/^record.len → number /)]],
  ['order.total ‸+ 1', [expect.stringMatching(/^number.\+\(other\)/)]],
  ["'a'.sho‸ut", ['shout: Defined by the host.']],
  ['\nx = 1\nx‸', ['x Bound on line 2.']],
  ['1.nothing‸', undefined],
])('the help for %s', (marked, meanings) => expect(hover(marked)).toEqual(meanings))

test('a name leads to the binding that it reads, and a message to each definition', () => {
  const text = 'x = 1; x = 2; f = x => x; a: .def(1); [].defmodule { a: 2 }; x.a'
  const starts = (offset) => definitionsAt(new Document(text, context), offset).map(({ from }) => from)
  expect([23, text.length - 3, text.length].map(starts)).toEqual([[18], [7], [26, 53]])
})

test('every beginning of a program gets its answers', () => {
  const { program } = EXAMPLES['Fibers and channels']
  for (let end = 0; end <= program.length; end++) {
    const document = new Document(program.slice(0, end), context)
    for (const { from, to } of [
      ...document.problems.map((problem) => document.stretchOfProblem(problem)),
      ...outlineOf(document),
      ...definitionsAt(document, end),
      helpAt(document, end) ?? { from: 0, to: 0 },
      { from: choicesAt(document.text, end, context)?.from ?? 0, to: end },
    ])
      expect(0 <= from && from <= to && to <= end).toBe(true)
  }
})

test.each(Object.entries(EXAMPLES))(
  'the example “%s” is clean, runs, and is indented as CodeMirror would',
  async (_name, work) => {
    const [sample, quiet] = [JSON.parse(work.data), new Gab({ stdout: () => {} })]
    expect(quiet.check(work.program, { sample }).problems).toEqual([])
    expect(await quiet.runAsync(work.program, { bindings: sample })).toHaveLength(1)
    const state = EditorState.create({ doc: work.program, extensions: gabLanguage() })
    const lines = Array.from({ length: state.doc.lines }, (_, index) => state.doc.line(index + 1)).filter(
      ({ text }) => text,
    )
    expect(lines.map(({ from, text }) => ' '.repeat(getIndentation(state, from)) + text.trim())).toEqual(
      lines.map(({ text }) => text),
    )
  },
)

test('a wrong option is refused at once', () => {
  expect(failureOf(() => gabLanguage({ samples: {} })).message).toContain('no option samples')
  expect(failureOf(() => gabLanguage({ params: 'order' })).code).toBe('type-mismatch')
})
