// Reads and runs the language cases. A case is the lines up to one that ends in `# => values` or
// `# fails: code`, where words after the code must be in the error. `# prints:` lines are all it may print.

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Gab, GabError, show } from 'gab-lang'

export function parseCases(text) {
  const cases = []
  let lines = []
  let prints = ''
  text.split('\n').forEach((line, index) => {
    const [, printed] = /^# prints: (.*)$/.exec(line) ?? []
    const [, code, mark, outcome] = /^(.*?)\s*# (=>|fails:) (.*)$/.exec(line) ?? []
    if (printed !== undefined) prints += `${printed}\n`
    else lines.push(code ?? line)
    if (!mark) return
    const [, errorCode, words] = /^(\S+) ?(.*)$/.exec(outcome)
    const expected = mark === '=>' ? { values: outcome } : { code: errorCode, error: expect.stringContaining(words) }
    cases.push({ line: index + 1, source: lines.join('\n'), expected: { ...expected, prints } })
    ;[lines, prints] = [[], '']
  })
  if (lines.some((line) => !/^\s*(#.*)?$/.test(line)))
    throw new Error(`these lines state no result:\n${lines.join('\n')}`)
  return cases
}

export function languageCases() {
  const folder = join(__dirname, '../language')
  return readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.gab'))
    .flatMap((file) => parseCases(readFileSync(join(folder, file), 'utf8')).map((each) => ({ ...each, file })))
    .map((each) => ({ ...each, isHeavy: /00000|forever/.test(each.source) }))
}

export function showAll(values) {
  return values.length === 1 ? show(values[0]) : `(${values.map((value) => show(value)).join(', ')})`
}

/** What a run of `source` came to, in the form of a case's `expected`. */
export async function outcomeOf(source, makeRunner = (options) => new Gab(options)) {
  let prints = ''
  const print = (text) => (prints += text)
  try {
    return { values: showAll(await makeRunner({ stdout: print, stderr: print }).runAsync(source)), prints }
  } catch (error) {
    if (!(error instanceof GabError)) throw error
    return { code: error.code, error: error.format(), prints }
  }
}
