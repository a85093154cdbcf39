// What it costs to start, to keep a fiber waiting, and to share the process with busy runs.

import { execFileSync } from 'node:child_process'
import { setTimeout as delay } from 'node:timers/promises'
import { Gab } from 'gab-lang'
import { median, timed } from './measure.mjs'

const FIRST_RESULT = {
  gab: "const { Gab } = await import('gab-lang'); const answer = new Gab().eval('1 + 2')",
  jit: "const [{ Gab }, { jit }] = await Promise.all([import('gab-lang'), import('gab-lang/jit')]); const answer = new Gab({ extensions: [jit()] }).eval('1 + 2')",
  fengari: `
    const { lua, lauxlib, lualib, to_luastring } = (await import('fengari')).default
    const state = lauxlib.luaL_newstate()
    lualib.luaL_openlibs(state)
    lauxlib.luaL_dostring(state, to_luastring('return 1 + 2'))
    const answer = lua.lua_tonumber(state, -1)`,
  wasmoon: `
    const { LuaFactory } = await import('wasmoon')
    const answer = (await new LuaFactory().createEngine()).doStringSync('return 1 + 2')`,
  QuickJS:
    "const { getQuickJS } = await import('quickjs-emscripten'); const answer = (await getQuickJS()).evalCode('1 + 2')",
}

/** From just before the import until the first answer, in a new process each time. */
export function startupTimes(rounds) {
  const times = Object.fromEntries(Object.keys(FIRST_RESULT).map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    for (const [name, code] of Object.entries(FIRST_RESULT)) {
      const program = `const start = performance.now(); ${code}; const ms = performance.now() - start; console.log(JSON.stringify([ms, answer]))`
      const [ms, answer] = JSON.parse(
        execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: import.meta.dirname }),
      )
      if (answer !== 3) throw new Error(`${name} answered ${answer}, not 3`)
      times[name].push(ms)
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all)]))
}

export async function newInterpreterMs() {
  const count = 1000
  const { ms, answer } = await timed(() => Array.from({ length: count }, () => new Gab()))
  if (answer.at(-1).eval('1 + 2') !== 3) throw new Error('a new interpreter cannot add')
  return ms / count
}

const BUSY = ['spin = () => spin.(); spin.()', 'f = () => do (1 -> 20000).each(n => n); wait.(); f.() end; f.()']

/** The median time of a short run, while `count` others are busy. Every second one of those also waits now and then. */
export async function shortRunMs(count) {
  const gab = new Gab({ globals: { wait: () => delay(1) } })
  const busy = Array.from({ length: count }, (_, index) => gab.evalAsync(BUSY[index % 2]).catch(() => {}))
  const times = []
  for (let round = 0; round < 15; round++) times.push((await timed(() => gab.evalAsync('wait.(); wait.()'))).ms)
  gab.close()
  await Promise.all(busy)
  return median(times)
}

export function bytesPerWaitingFiber(count) {
  const session = new Gab().session()
  session.run('ch = Channels.make; done = Channels.make')
  const before = heapUsed()
  session.run(`(1 -> ${count}).each(i => Fibers.make(() => done <! (ch.>!.unwrap + i)))`)
  const bytes = (heapUsed() - before) / count
  const sum = session.eval(`(1 -> ${count}).reduce(0, sum => do ch <! 0; sum + done.>!.unwrap end)`)
  if (sum !== (count * (count + 1)) / 2) throw new Error(`the fibers answered ${sum}`)
  return bytes
}

function heapUsed() {
  globalThis.gc()
  return process.memoryUsage().heapUsed
}
