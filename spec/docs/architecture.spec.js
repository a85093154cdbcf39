// Holds the worked examples in the architecture page to the code.

import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { Js } from '../../lib/jit/source.js'
import { HeapStack } from '../../lib/runtime/heap-stack.js'
import { PROJECT } from '../support/helpers.js'

const page = readFileSync(join(PROJECT, 'docs/architecture.md'), 'utf8')
const section = (title) => page.split(/^## /m).find((each) => each.startsWith(title))
const codeIn = (text) => /```\w+\n([^]*?)```/.exec(text)[1]

afterEach(() => jest.restoreAllMocks())

test('the suspension saves the continuations that the page lists', () => {
  const text = section('Following a suspension')
  const pop = jest.spyOn(HeapStack.prototype, 'pop')
  new Gab().eval(codeIn(text))
  const resumed = pop.mock.results.flatMap(({ value }) => value?.constructor.name ?? [])
  expect(resumed).toEqual(Array.from(text.matchAll(/^\| `(\w+)` \|/gm), ([, name]) => name))
})

test('the compiler writes the code that the page shows', () => {
  const run = jest.spyOn(Js.prototype, 'run')
  new Gab({ extensions: [jit()] }).eval('(0 -> 2000).map(x => x + 1)')
  const words = (code) => code.trim().split(/\s+/)
  expect(words(run.mock.contexts[0].text)).toEqual(words(codeIn(section('The optional compiler'))))
})

test('the files and folders that it names exist', () => {
  const paths = Array.from(page.matchAll(/`(\w+\/[\w./-]*)`/g), ([, path]) => path)
  expect(paths.length).toBeGreaterThan(50)
  const exists = (path) => ['', 'lib', 'lib/node'].some((folder) => existsSync(join(PROJECT, folder, path)))
  expect(paths.filter((path) => !exists(path))).toEqual([])
})
