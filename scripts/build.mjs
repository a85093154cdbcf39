// Builds dist/: an ES module and a CommonJS copy of each entry, with source maps and types, and the command.
// Chevrotain and Immutable.js are bundled, because importing their hundreds of files takes many times as long.

import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { slimChevrotain } from './slim-chevrotain.mjs'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
rmSync('dist', { recursive: true, force: true })

const libraries = {
  index: 'lib/index.ts',
  node: 'lib/node/index.ts',
  jit: 'lib/jit/index.ts',
  library: 'lib/library/index.ts',
}
const worker = 'lib/node/threads/worker.ts'
const bundled = new Set()

for (const [format, input] of [
  ['esm', { ...libraries, worker, gab: 'lib/node/cli/main.ts' }],
  ['cjs', { ...libraries, worker }],
]) {
  const { output } = await build({
    input,
    plugins: [slimChevrotain],
    platform: 'neutral',
    transform:
      format === 'cjs' ? { define: { 'import.meta.url': "require('node:url').pathToFileURL(__filename).href" } } : {},
    external: [/^node:/],
    resolve: { mainFields: ['module', 'main'] },
    output: {
      format,
      dir: `dist/${format}`,
      sourcemap: true,
      entryFileNames: '[name].js',
      chunkFileNames: '[name].js',
      // In one file, with all that it imports, the core loads fastest, and the engine treats its constants as constants.
      codeSplitting: {
        groups: [{ name: 'core', test: (id) => /[\\/]lib[\\/]host[\\/]/.test(id) && !id.includes('node_modules') }],
      },
      // Minified, it loads sooner. For a readable profile, build with --no-minify.
      minify: !process.argv.includes('--no-minify') && {
        compress: { keepNames: { class: true, function: false } },
        mangle: { keepNames: { class: true, function: false } },
        // Node prints the line that threw an uncaught error, so the lines must stay short.
        codegen: { removeWhitespace: false },
      },
      comments: false,
    },
  })
  for (const id of output.flatMap((chunk) => chunk.moduleIds ?? [])) {
    const name = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll('\\', '/'))?.[1]
    if (name) bundled.add(name)
  }
}
chmodSync('dist/esm/gab.js', 0o755)
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n')

const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc')
execFileSync(
  process.execPath,
  [tsc, '--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/esm/types'],
  { stdio: 'inherit' },
)
keepReachable(
  'dist/esm/types',
  Object.values(libraries).map((entry) => entry.replace(/\.ts$/, '.d.ts')),
)
cpSync('dist/esm/types', 'dist/cjs/types', { recursive: true })

writeFileSync(
  'dist/THIRD-PARTY-NOTICES.txt',
  [...bundled]
    .sort()
    .map(noticeOf)
    .join(`\n${'-'.repeat(80)}\n\n`),
)

/** Removes the declarations that no entry leads to. */
function keepReachable(folder, entries) {
  const reached = new Set(entries.map((entry) => join(folder, entry)))
  for (const file of reached) {
    for (const [, target] of readFileSync(file, 'utf8').matchAll(/['"](\.[^'"]+)\.js['"]/g))
      reached.add(join(dirname(file), `${target}.d.ts`))
  }
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.d.ts') && !reached.has(join(folder, name))) rmSync(join(folder, name))
  }
}

function noticeOf(name) {
  const folder = join('node_modules', name)
  const { version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const files = ['LICENSE', 'LICENSE.txt', 'LICENSE.md', 'NOTICE', 'NOTICE.txt']
    .map((file) => join(folder, file))
    .filter(existsSync)
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to pass on`)
  return `gab-lang bundles ${name} ${version} (${license}).\n\n${files.map((file) => readFileSync(file, 'utf8')).join('\n')}`
}
