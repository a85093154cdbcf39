import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { withPage } from '../support/browser.js'
import { PROJECT } from '../support/helpers.js'

const read = (path) => readFileSync(join(PROJECT, path), 'utf8')
const built = (file) => read(`docs/playground/dist/${file}`)
const files = () => ({ '/': built('index.html'), '/page.js': built('page.js'), '/style.css': built('style.css') })

/** Waits until the element's text holds `text`. */
const seen = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor()

async function replace(page, editor, text) {
  await page.click(`#${editor} .cm-content`)
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.insertText(text)
}

test('a wrong rule is seen, mended by completion, run, stopped and shared', () =>
  withPage(files(), {}, async (page, address) => {
    const trouble = []
    page.on('pageerror', (error) => trouble.push(error))
    page.on('request', (request) => request.url().includes(address.slice(0, -1)) || trouble.push(request.url()))
    await page.goto(address)
    await seen(page, '#values', 'total: 53.01')

    await replace(page, 'data', '{ "order": { "total": 120, "note": "<img src=x> 😀" } }')
    await replace(page, 'program', 'order.note.println\n')
    await page.keyboard.type('order.totl ')
    await seen(page, '#problems', 'did you mean order.total?')
    await seen(page, '.cm-lintRange-warning', '.totl')

    for (let count = 0; count < 5; count++) await page.keyboard.press('Backspace')
    await page.keyboard.type('tot')
    await seen(page, '.cm-tooltip-autocomplete [aria-selected]', 'total')
    // CodeMirror ignores a key that comes right after the list opens.
    await page.waitForTimeout(200)
    await page.keyboard.press('Enter')
    await page.keyboard.type(' * 2')
    await page.keyboard.press('ControlOrMeta+Enter')
    await seen(page, '#values', /^240$/)
    expect(await page.textContent('#output')).toBe('<img src=x> 😀\n')
    await page.waitForSelector('#problems li', { state: 'detached' })

    await page.click('#share')
    const link = page.url()
    await replace(page, 'program', "'😀'.len + [1].(order.total)")
    await page.click('#run')
    await seen(page, '#error', 'has no key 120')
    await seen(page, '.cm-lintRange-error', /^\.$/)

    await replace(page, 'program', "spin = () => do 'again'.println; spin.() end; spin.()")
    await page.click('#run')
    await seen(page, '#output', '… and more')
    await page.click('#stop')
    await seen(page, '#status', 'Stopped')

    await page.goto('about:blank')
    await page.goto(link)
    await seen(page, '#program', 'order.total * 2')
    await page.keyboard.press('ControlOrMeta+Enter')
    await seen(page, '#values', /^240$/)
    expect(trouble).toEqual([])
  }))

test('it formats, shows the answers of a run, and dims the branch that was not taken', () =>
  withPage(files(), {}, async (page, address) => {
    await page.goto(address)
    await seen(page, '#values', 'total')
    await replace(page, 'program', 'n=2*3\n(n>5).if(() => big:, () => small:)')
    await page.click('#format')
    await seen(page, '#program .cm-line', 'n = 2 * 3')
    await page.click('#run')
    await seen(page, '#values', 'big:')
    expect(await page.locator('.cm-gab-answer').allTextContents()).toEqual(['6', 'big:'])
    expect((await page.locator('.cm-gab-skipped').allTextContents()).join('')).toBe('() => small:')
    // An operator has no element of its own to hover over.
    const place = await page
      .locator('#program .cm-line')
      .nth(1)
      .evaluate((line) => {
        const range = line.ownerDocument.createRange()
        const texts = line.ownerDocument.createTreeWalker(line, 4)
        while (!texts.nextNode().data.includes('>'));
        const at = texts.currentNode.data.indexOf('>')
        range.setStart(texts.currentNode, at)
        range.setEnd(texts.currentNode, at + 1)
        return range.getBoundingClientRect().toJSON()
      })
    await page.mouse.move(place.x + place.width / 2, place.y + place.height / 2)
    await seen(page, '.cm-gab-step', 'true:')
    await replace(page, 'program', '1')
    expect(await page.locator('.cm-gab-answer').count()).toBe(0)
  }))

test('it fits a phone, follows the dark, and Tab reaches everything', () =>
  withPage(files(), {}, async (page, address) => {
    await page.setViewportSize({ width: 320, height: 640 })
    await page.goto(address)
    await seen(page, '#values', 'total')
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320)
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor')
    const light = await background()
    await page.emulateMedia({ colorScheme: 'dark' })
    expect(await background()).not.toBe(light)
    const stops = []
    for (let count = 0; count < 7; count++) {
      await page.keyboard.press('Tab')
      stops.push(await page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.id'))
    }
    expect(stops).toEqual(['Example', 'run', 'format', 'share', 'Program', 'Bindings', 'Output and values'])
  }))

test('the manual’s five lines make an editor, with hover help', () => {
  const [, code] = /```js\n([^]*?)```/.exec(read('docs/editors.md'))
  const bundle = `import { build } from 'rolldown'
    const plugins = [{ resolveId: (id) => (id === 'page.js' ? id : null), load: (id) => (id === 'page.js' ? ${JSON.stringify(code)} : null) }]
    process.stdout.write((await build({ input: 'page.js', plugins, platform: 'browser', write: false })).output[0].code)`
  const script = execFileSync(process.execPath, ['--input-type=module', '-e', bundle], { cwd: PROJECT, maxBuffer: 1e8 })
  return withPage(
    { '/': '<body><script type="module" src="page.js"></script>', '/page.js': script },
    {},
    async (page, address) => {
      await page.goto(address)
      await page.click('.cm-content')
      await page.keyboard.type('order.customer.tier ')
      await page.hover('.cm-line', { position: { x: 20, y: 8 } })
      await seen(page, '.cm-gab-help', 'a record with total: customer:')
    },
  )
})
