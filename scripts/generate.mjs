import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** Writes a generated file. With --check, fails if the file is out of date instead. */
export function generate(target, text) {
  if (!process.argv.includes('--check')) return writeFileSync(target, text)
  if (readFileSync(target, 'utf8').replaceAll('\r\n', '\n') === text.replaceAll('\r\n', '\n')) return
  console.error(`${fileURLToPath(target)} is out of date: run \`npm run generate\``)
  process.exitCode = 1
}
