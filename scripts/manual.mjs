// Fills the tables of docs/builtins.md from the builtins' own signatures and comments.
// With --check, fails if they are out of date instead.

import { readFileSync } from 'node:fs'
import { describedBuiltins } from './descriptions.mjs'
import { generate } from './generate.mjs'

const page = new URL('../docs/builtins.md', import.meta.url)
const builtins = describedBuiltins()
const unplaced = new Set(builtins.filter(({ isListed }) => isListed))

/** These have no name in a program, which sends to the message itself. */
const UNBOUND_MODULES = { Lists: 'gab\\list: ', Options: 'option: ', Results: 'result: ' }

const code = (text) => `\`${text}\``
const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`

function rowFor({ receiver, signature, text, isOurs }) {
  const [, names, parameters = '', answers] = /^([^(]*?)(\(.*\))? => (.*)$/.exec(signature)
  const module = /^[A-Z]/.test(receiver) ? `${UNBOUND_MODULES[receiver] ?? receiver}.` : ''
  const spaced = /^[^\w]/.test(names) ? parameters.replace(/^\((\w+)\)$/, ' $1') : parameters
  const sends = names.split(' ').map((name) => code(`${module}${name || '.'}${spaced}`))
  return row(sends.join(', ') + (isOurs ? ' †' : ''), answers.split(' | ').map(code).join(' or '), text)
}

/** A table holds the listed builtins of the source files that its marker names. */
function tableFor(marker, files) {
  const listed = files.split(' ').flatMap((file) => [...unplaced].filter((each) => each.file.endsWith(`/${file}`)))
  listed.forEach((each) => unplaced.delete(each))
  return `${marker}\n${row('send', 'answers', 'meaning')}${row('---', '---', '---')}${listed.map(rowFor).join('')}`
}

const text = readFileSync(page, 'utf8').replace(/(<!-- table: (.*) -->)\r?\n(?:\|.*\r?\n)*/g, (_old, marker, files) =>
  tableFor(marker, files),
)
for (const { file } of unplaced) throw new Error(`docs/builtins.md has no table for ${file}`)
generate(page, text)
