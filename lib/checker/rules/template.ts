// `'${name}'`, which fills nothing in.

import type { Source } from '../../base/source.js'
import type { SyntaxRule } from '../rule.js'

export const template: SyntaxRule = {
  *term(term) {
    if (term.kind !== 'constant' || typeof term.value !== 'string') return
    const { span } = term
    const [, name] = /\$\{([a-z][\w.]{0,60})\}/.exec(term.value) ?? []
    if (!name || span.source.text[span.start] !== "'" || fillsIn(span.source)) return
    yield { code: 'habit', span, message: 'nothing is filled into a string', hint: `write '… $ …'.sprintf(${name})` }
  },
}

const answers = new WeakMap<Source, boolean>()

/** A source that replaces text may fill such a string in itself. */
function fillsIn(source: Source): boolean {
  if (!answers.has(source)) answers.set(source, source.text.includes('.replace'))
  return answers.get(source) === true
}
