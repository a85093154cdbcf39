import { execFileSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import { withPage } from '../support/browser.js'
import { PROJECT } from '../support/helpers.js'

const bundleOf = (entry) =>
  execFileSync('npx', ['rolldown', entry, '--platform=browser', '--minify'], { cwd: PROJECT, encoding: 'utf8' })

test('the core needs nothing from Node.js, generates no code, and is under 160 kB gzipped', () => {
  const bundle = bundleOf('dist/esm/index.js')
  const { length } = gzipSync(bundle)
  process.stdout.write(`the bundle is ${(length / 1000).toFixed(1)} kB gzipped\n`)
  expect(bundle).not.toMatch(/["'`]node:|use strict.; \/\//)
  expect(length).toBeLessThan(160_000)
})

test.each([
  ['forbids', "default-src 'self'"],
  ['allows', "default-src 'self' 'unsafe-eval'"],
])('fibers, an async builtin, jit() and a durable run work on a page that %s eval', async (verb, policy) => {
  const files = {
    '/': '<!doctype html><script type="module" src="/page.js"></script>',
    '/page.js': bundleOf('spec/browser/page.js'),
  }
  const logged = []
  await withPage(files, { 'content-security-policy': policy }, async (page, address) => {
    page.on('console', (entry) => entry.type() === 'log' && logged.push(entry.text()))
    await page.goto(address)
    expect(await page.evaluate('outcome')).toEqual({
      answer: [[2, 4, 6], 2_000_001_000_000, 2],
      paid: { status: 'done', value: 10 },
      forbidsEval: verb === 'forbids',
    })
  })
  expect(logged).toEqual([expect.stringMatching(/printed$/)])
})
