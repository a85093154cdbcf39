import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, extname, join } from 'node:path'
import { chromium } from 'playwright-core'

const TYPES = { '': 'text/html', '.js': 'text/javascript', '.css': 'text/css' }

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  )
  const path = process.env.CHROMIUM ?? candidates.find(existsSync)
  if (!path) throw new Error('Chromium is not on the PATH: install it, or set CHROMIUM to its path')
  return path
}

/** Serves `files` on loopback, and gives `use` a new page of headless Chromium and their address. */
export async function withPage(files, headers, use) {
  const server = createServer(({ url }, response) => {
    response.writeHead(url in files ? 200 : 404, {
      'content-type': `${TYPES[extname(url)]}; charset=utf-8`,
      ...headers,
    })
    response.end(files[url])
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] })
  try {
    await use(await browser.newPage(), `http://127.0.0.1:${server.address().port}/`)
  } finally {
    await browser.close()
    server.close()
  }
}
