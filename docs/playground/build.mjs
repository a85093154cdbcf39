// Builds the playground into dist/ here. The worker's code is put inside the page's, so it opens from a file too.

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { noticesFor } from '../../scripts/notices.mjs'

process.chdir(fileURLToPath(new URL('.', import.meta.url)))
rmSync('dist', { recursive: true, force: true })

const common = { platform: 'browser', tsconfig: false }
const output = { format: 'iife', minify: true }
const worker = await build({ ...common, input: 'worker.ts', output, write: false })
const page = await build({
  ...common,
  input: 'page.ts',
  transform: { define: { WORKER_SOURCE: JSON.stringify(worker.output[0].code) } },
  output: { ...output, file: 'dist/page.js' },
})
for (const file of ['index.html', 'style.css']) cpSync(file, `dist/${file}`)
writeFileSync(
  'dist/THIRD-PARTY-NOTICES.txt',
  `${noticesFor(page.output)}\n${readFileSync('../../dist/THIRD-PARTY-NOTICES.txt', 'utf8')}`,
)
console.log('Open docs/playground/dist/index.html, or serve that folder.')
