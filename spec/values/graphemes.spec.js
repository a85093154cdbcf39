import fc from 'fast-check'
import { Graphemes } from '../../lib/text/graphemes.js'
import '../laws/arbitraries.js'

const segmenter = new Intl.Segmenter()
const expected = (text) => Array.from(segmenter.segment(text), ({ segment }) => segment)
const pieces = (graphemes) => Array.from({ length: graphemes.size }, (_, index) => graphemes.at(index))

test('no character is taken to stand alone that does not', () => {
  const ranges = [
    [0, 0x4e10],
    [0x9ff0, 0xac20],
    [0xd790, 0xd7ff],
    [0xfe00, 0xffff],
    [0x1f000, 0x1fbff],
  ]
  const wrong = []
  for (const [from, to] of ranges) {
    for (let codePoint = from; codePoint <= to; codePoint++) {
      const text = `가${String.fromCodePoint(codePoint).repeat(2)}가`
      if (Graphemes.of(text).size !== expected(text).length) wrong.push(codePoint)
    }
  }
  expect(wrong).toEqual([])
})

test('windows and slices agree with the segmenter on the whole text', () => {
  const unit = fc.constantFrom(
    'a',
    '\r',
    '\n',
    '\u0301',
    '\u200d',
    '😀',
    '👩',
    '🏽',
    '🇳',
    '🇴',
    'ᄀ',
    'ᅡ',
    '\ud83d',
    '🇳'.repeat(151),
    '\u0301'.repeat(300),
  )
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 60, size: 'max' }), fc.nat(), (text, cut) => {
      const graphemes = Graphemes.of(text)
      expect(pieces(graphemes)).toEqual(expected(text))
      const rest = graphemes.slice(cut % (graphemes.size + 1), graphemes.size)
      expect(pieces(Graphemes.of(rest))).toEqual(expected(rest))
    }),
  )
})
