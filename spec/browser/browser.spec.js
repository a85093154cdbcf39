import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { chromium } from 'playwright-core'
import { PROJECT } from '../support/helpers.js'

const bundle = execFileSync('npx', ['rolldown', 'spec/browser/page.js', '--platform=browser', '--minify'], {
  cwd: PROJECT,
  encoding: 'utf8',
})

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  )
  const path = process.env.CHROMIUM ?? candidates.find(existsSync)
  if (!path) throw new Error('Chromium is not on the PATH: install it, or set CHROMIUM to its path')
  return path
}

test('the bundle needs nothing from Node.js, and is under 100 kB gzipped', () => {
  const { length } = gzipSync(bundle)
  process.stdout.write(`the bundle is ${(length / 1000).toFixed(1)} kB gzipped\n`)
  expect(bundle).not.toMatch(/["'`]node:/)
  expect(length).toBeLessThan(100_000)
})

test('fibers and an async builtin run on a page that forbids eval', async () => {
  const server = createServer((request, response) => {
    const isScript = request.url === '/page.js'
    response.writeHead(200, {
      'content-type': `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`,
      'content-security-policy': "default-src 'self'",
    })
    response.end(isScript ? bundle : '<!doctype html><script type="module" src="/page.js"></script>')
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] })
  try {
    const page = await browser.newPage()
    const logged = []
    page.on('console', (entry) => entry.type() === 'log' && logged.push(entry.text()))
    await page.goto(`http://127.0.0.1:${server.address().port}/`)
    expect(await page.evaluate('outcome')).toEqual({ answer: [[2, 4, 6], 2_000_001_000_000, 2], forbidsEval: true })
    expect(logged).toEqual([expect.stringMatching(/printed$/)])
  } finally {
    await browser.close()
    server.close()
  }
})
