// Builds dist/: an ES module and a CommonJS copy of each entry, with source maps and types, and the command.
// Chevrotain and Immutable.js are bundled, because importing their hundreds of files takes many times as long.

import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { constantNames } from './constant-names.mjs'
import { noticesFor } from './notices.mjs'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
rmSync('dist', { recursive: true, force: true })

const libraries = {
  index: 'lib/index.ts',
  node: 'lib/node/index.ts',
  jit: 'lib/jit/index.ts',
  library: 'lib/library/index.ts',
  tools: 'lib/tools/index.ts',
  durable: 'lib/durable/index.ts',
  codemirror: 'lib/codemirror/index.ts',
}
const worker = { 'gab-lang-worker': 'lib/node/threads/worker.ts' }
const chunks = []

for (const [format, input, platform = 'neutral'] of [
  ['esm', { ...libraries, ...worker, gab: 'lib/node/cli/main.ts' }],
  ['cjs', { ...libraries, ...worker }],
  ['esm', { protocol: 'lib/node/lsp/protocol.ts' }, 'node'],
]) {
  const { output } = await build({
    input,
    plugins: [constantNames],
    platform,
    transform:
      format === 'cjs' ? { define: { 'import.meta.url': "require('node:url').pathToFileURL(__filename).href" } } : {},
    external: [/^node:/, /^@codemirror\//, './protocol.js'],
    makeAbsoluteExternalsRelative: false,
    resolve: { mainFields: ['module', 'main'], alias: { 'lodash-es': resolve('scripts/lodash.mjs') } },
    output: {
      format,
      dir: `dist/${format}`,
      sourcemap: true,
      entryFileNames: '[name].js',
      chunkFileNames: '[name].js',
      // In one file the core loads fastest, and the engine treats its constants as constants. Its dependencies get a file
      // of their own, which constant-names.mjs leaves as it is.
      codeSplitting: {
        groups: [
          { name: 'dependencies', test: /node_modules[\\/](@?chevrotain|immutable)[\\/]/, priority: 1 },
          { name: 'core', test: (id) => /[\\/]lib[\\/]host[\\/]/.test(id) && !id.includes('node_modules') },
        ],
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
  chunks.push(...output)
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

writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesFor(chunks))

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
