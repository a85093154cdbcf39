// A `use` of a module that is nowhere to be found.

import type { SyntaxRule } from '../rule.js'

export const missingModule: SyntaxRule = {
  *term(term, context) {
    const use = term.kind === 'chain' && term.sends[0].message.name === 'use' ? term.sends[0] : undefined
    if (
      term.kind !== 'chain' ||
      !use ||
      context.mayDefine(use.message) ||
      context.definitions.selector(use.message).version > 0
    )
      return
    const absence = context.modules?.usedBy(term.first, use)?.absence
    if (!absence) return
    const hint =
      absence.hints.at(0) ?? "mend the name, or have the host give the module: new Gab({ modules: { name: '…' } })"
    yield { code: 'missing-module', span: term.first.span, message: absence.message, hint }
  },
}
