// Holds the TextMate grammar, and the editors' own pieces, to the lexer.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadWASM, OnigScanner, OnigString } from 'vscode-oniguruma'
import { INITIAL, Registry } from 'vscode-textmate'
import { tokenize } from '../../grammar/lexer.js'
import { pieceAt } from '../../lib/editor/pieces.js'
import { languageCases } from '../support/cases.js'
import { PROJECT } from '../support/helpers.js'

const SCOPES = {
  NumberLiteral: /^constant.numeric/,
  StringLiteral: /^string/,
  MessageLiteral: /^constant.other.message/,
  Send: /^entity.name.function/,
  Name: /^(variable|support.class)/,
  Operator: /^keyword.operator.gab/,
  Rest: /^keyword.operator.gab/,
  Assign: /^keyword.operator.assignment/,
  Arrow: /^keyword.operator.assignment/,
  Do: /^keyword.control/,
  End: /^keyword.control/,
}

const lexed = languageCases().flatMap(({ source }) => {
  try {
    return { source, tokens: tokenize(source).filter(({ tokenType }) => tokenType.name !== 'Separator') }
  } catch {
    return []
  }
})

test('the grammar gives each token of the cases its scope, and comments theirs', async () => {
  await loadWASM(readFileSync(join(PROJECT, 'node_modules/vscode-oniguruma/release/onig.wasm')))
  const grammar = await new Registry({
    onigLib: { createOnigScanner: (all) => new OnigScanner(all), createOnigString: (text) => new OnigString(text) },
    loadGrammar: () => JSON.parse(readFileSync(join(PROJECT, 'grammar/gab.tmLanguage.json'), 'utf8')),
  }).loadGrammar('source.gab')

  const wrong = []
  for (const { source, tokens } of lexed) {
    let state = INITIAL
    const scopeAt = source.split('\n').flatMap((line) => {
      const result = grammar.tokenizeLine(line, state)
      state = result.ruleStack
      const scopeOf = (index) => result.tokens.findLast(({ startIndex }) => startIndex <= index).scopes[1] ?? ''
      return Array.from({ length: line.length + 1 }, (_, index) => scopeOf(index))
    })
    const expected = new Array(source.length).fill(/^(comment|punctuation.separator|$)/)
    for (const { tokenType, startOffset, image } of tokens)
      expected.fill(SCOPES[tokenType.name] ?? /^punctuation.bracket/, startOffset, startOffset + image.length)
    const at = expected.findIndex((pattern, index) => source[index] !== '\n' && !pattern.test(scopeAt[index]))
    if (at >= 0) wrong.push(`${scopeAt[at]} for ${source.slice(at, at + 30)}`)
  }
  expect(lexed.length).toBeGreaterThan(500)
  expect(wrong).toEqual([])
})

test('the pieces are the lexer’s tokens', () => {
  for (const { source, tokens } of lexed) {
    const pieces = []
    for (let piece; (piece?.end ?? 0) < source.length;) pieces.push((piece = pieceAt(source, piece?.end ?? 0, piece)))
    const kept = pieces.filter(({ kind }) => !['space', 'comment', 'separator'].includes(kind))
    expect(kept.map(({ image }) => image)).toEqual(tokens.map(({ image }) => image))
  }
})
