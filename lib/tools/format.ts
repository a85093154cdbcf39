// The formatter. It changes only white space, and keeps the author's line breaks.

import { sourceOf } from '../base/misuse.js'
import { resolveIgnoringNames } from '../resolver/resolve.js'
import { DEFAULT_LIMITS } from '../scheduler/limits.js'
import { indentsOf } from './indentation.js'
import { linesOf, type Word } from './words.js'

const INDENT = '  '

/**
 * `source` with its white space set in the one standard way. It throws a `GabError` for a syntax error, in which the
 * source is called `name`.
 */
export function format(source: string, name?: string): string {
  const lines = linesOf(resolveIgnoringNames(sourceOf(source, name), DEFAULT_LIMITS).source.text)
  const indents = indentsOf(lines)
  const texts = lines.map((words, index) => (words.length > 0 ? INDENT.repeat(indents[index]) + joined(words) : ''))
  const kept = texts.filter((text, index) => text !== '' || (index > 0 && texts[index - 1] !== ''))
  const text = kept.join('\n').replace(/\n?$/, kept.length > 0 ? '\n' : '')
  const [lineEnd = '\n'] = /\r\n?|\n/.exec(source) ?? []
  return (source.startsWith('\ufeff') ? '\ufeff' : '') + text.replaceAll('\n', lineEnd)
}

function joined(words: readonly Word[]): string {
  return words
    .map((word, index) => (index > 0 && hasSpace(words[index - 1], word) ? ` ${word.text}` : word.text))
    .join('')
}

function hasSpace(left: Word, right: Word): boolean {
  if (right.kind === 'comment') return true
  if (left.text === '(' || left.text === '[' || right.text === ')' || right.text === ']') return false
  if (right.kind === 'separator') return false
  const [opensBraces, closesBraces] = [left.kind === 'opener' && left.text.endsWith('{'), right.text === '}']
  if (opensBraces || closesBraces) return opensBraces !== closesBraces
  if (left.kind === 'separator' || [left, right].some(({ kind }) => kind === 'binder' || kind === 'binary')) return true
  // Elsewhere a space may change the meaning, as in `n -1`, so there is one if the author wrote any.
  return right.isAfterSpace
}
