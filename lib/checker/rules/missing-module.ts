// A `use` of a module that is nowhere to be found, or does not compile.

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
    if (!absence || context.usage.isTried(term)) return
    const hint =
      absence.hints.at(0) ??
      'mend the name, or put the module where it is looked for: in a file, or among the modules of new Gab'
    yield { code: 'missing-module', span: term.first.span, message: absence.message, hint }
  },
}
