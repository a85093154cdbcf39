// Keeps out of the bundle what Chevrotain has and Gab's grammar never runs, which would be a seventh of it.
// spec/built runs every language case on what is built.

import { fileURLToPath } from 'node:url'

/** By file: code whose outcome the options in grammar/ settle. The bundler then drops what only it led to. */
const SETTLED = {
  'scan/lexer_public.js': { 'this.config.skipValidations === false': 'false', 'clearRegExpParserCache();': '' },
  'scan/lexer.js': { '!options.safeMode': 'false', 'options.positionTracking !== "onlyOffset"': 'false' },
  'scan/reg_exp_parser.js': { 'new RegExpParser()': 'undefined' },
  'parse/parser/parser.js': {
    'this.skipValidations === false': 'false',
    'this.recoveryEnabled': 'false',
    '    ContentAssist,': '',
    'that.initContentAssist();': '',
  },
  'parse/parser/traits/recoverable.js': { 'if (this.recoveryEnabled)': 'if (false)' },
  'parse/parser/traits/recognizer_api.js': { 'includes(this.definedRulesNames, name)': 'false' },
  // Only its `validate` methods use these, and nothing calls those.
  'parse/grammar/llk_lookahead.js': { 'import { validate': '//', 'import { defaultGrammarValidator': '//' },
}

/** By file: the methods that nothing calls. They are for recovery, for repetitions but `MANY`, and for export. */
const UNCALLED = {
  'parse/parser/traits/recoverable.js': /^(?!initRecoverable|attemptInRepetitionRecovery|getHumanReadableRuleStack)/,
  'parse/parser/traits/recognizer_api.js': /^(MANY_SEP|AT_LEAST_ONE|OVERRIDE_RULE|getSerialized)/,
  'parse/parser/traits/recognizer_engine.js': /^(atLeastOne|manySep|repetitionSep)/,
}

export const slimChevrotain = {
  name: 'slim-chevrotain',
  resolveId: (id) => (id === 'lodash-es' ? fileURLToPath(new URL('lodash.mjs', import.meta.url)) : null),
  transform(code, id) {
    const file = /chevrotain\/lib\/src\/(.*)/.exec(id.replaceAll('\\', '/'))?.[1]
    if (!(file in SETTLED || file in UNCALLED)) return null
    // Every line and column stays, and so the source map does.
    for (const [text, outcome] of Object.entries(SETTLED[file] ?? {})) {
      if (!code.includes(text)) throw new Error(`${id} no longer has ${text}`)
      code = code.replaceAll(text, outcome.padEnd(text.length))
    }
    for (const { key, start, end } of methodsIn(this.parse(code))) {
      if (UNCALLED[file]?.test(key.name))
        code = code.slice(0, start) + code.slice(start, end).replace(/./g, ' ') + code.slice(end)
    }
    return { code, map: null }
  },
}

function methodsIn(program) {
  return program.body.flatMap(({ declaration }) =>
    declaration?.type === 'ClassDeclaration' ? declaration.body.body : [],
  )
}
