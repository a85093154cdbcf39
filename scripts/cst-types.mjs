// Writes grammar/cst.ts from the parser's rules. With --check, fails if the file is out of date instead.

import { fileURLToPath } from 'node:url'
import { generateCstDts } from 'chevrotain'
import { format, resolveConfig } from 'prettier'
import { build } from 'rolldown'
import { generate } from './generate.mjs'

const target = new URL('../grammar/cst.ts', import.meta.url)
const input = fileURLToPath(new URL('../grammar/parser.ts', import.meta.url))

// The parser must use the very copy of Chevrotain that inspects it.
const paths = { chevrotain: import.meta.resolve('chevrotain') }
const { output } = await build({ input, external: ['chevrotain'], output: { paths }, write: false })
const { GabParser } = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`)
const types = generateCstDts(new GabParser({ validate: true }).getGAstProductions(), { includeVisitorInterface: false })
const header = `// Generated from parser.ts by \`npm run generate\`. Do not edit.\n\n`
const style = { ...(await resolveConfig(target)), parser: 'typescript' }
generate(target, await format(header + types.replace('ICstVisitor, ', ''), style))
