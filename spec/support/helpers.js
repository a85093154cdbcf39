import { spawn } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { GabError } from 'gab-lang'

export const PROJECT = join(__dirname, '../..')

/** The GabError that `action` throws. */
export function failureOf(action) {
  try {
    action()
  } catch (error) {
    expect(error).toBeInstanceOf(GabError)
    return error
  }
  throw new Error('it did not fail')
}

/** The GabError that `promise` rejects with. */
export async function rejectionOf(promise) {
  await expect(promise).rejects.toBeInstanceOf(GabError)
  return promise.catch((error) => error)
}

export function delay(ms, value) {
  return new Promise((resolve) => setTimeout(resolve, ms, value))
}

export function deferred() {
  const parts = {}
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }))
  return parts
}

export const onLinux = process.platform === 'linux' ? test : test.skip

/** Waits until `isSo` holds. The test's own timeout ends a wait in vain. */
export async function until(isSo) {
  while (!(await isSo())) await delay(5)
}

const folders = []
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })))

/** A new folder that holds `files`, and is removed after the tests. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'gab-spec-')))
  folders.push(folder)
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

/** Runs Node in a new process. One that does not exit by itself is killed, and has no code. */
export function node(args, { cwd = PROJECT, input = '', encoding = 'utf8', shell } = {}) {
  const options = { cwd, timeout: 55_000 }
  // `shell` is a line of bash, in which "$@" is the command.
  const child = shell
    ? spawn('bash', ['-c', shell, 'bash', process.execPath, ...args], options)
    : spawn(process.execPath, args, options)
  const output = { stdout: [], stderr: [] }
  for (const name of Object.keys(output)) child[name].on('data', (chunk) => output[name].push(chunk))
  child.stdin.on('error', () => {})
  if (input !== null) child.stdin.end(input)
  const text = (name) => Buffer.concat(output[name]).toString(encoding)
  return new Promise((resolve) =>
    child.on('close', (code) => resolve({ code, stdout: text('stdout'), stderr: text('stderr') })),
  )
}

/** Runs `body` as a module against the built package, in a process with `heapMb` of heap. Answers what it returns. */
export async function inOwnProcess(body, heapMb = 512, { descriptors, cwd } = {}) {
  const program = `
    import { Gab, show, toJS } from 'gab-lang'
    import { nodeIO, nodeStream } from 'gab-lang/node'
    const codeOf = async (action) => { try { await action(); return 'no error' } catch (error) { return error.code } }
    console.log(JSON.stringify(await (async () => { ${body} })()))`
  const { code, stdout, stderr } = await node(
    [`--max-old-space-size=${heapMb}`, '--expose-gc', '--input-type=module', '-e', program],
    { cwd, shell: descriptors && `ulimit -n ${descriptors}; exec "$@"` },
  )
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' })
  return JSON.parse(stdout)
}
