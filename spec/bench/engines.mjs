// Each engine as its own users would embed it: `load(source)` answers a function that runs it and answers a number.

import fengari from 'fengari'
import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { getQuickJS } from 'quickjs-emscripten'
import { LuaFactory } from 'wasmoon'

const { lua, lauxlib, lualib, to_luastring } = fengari

/** High enough never to be reached: they show what counting costs. */
const GENEROUS_LIMITS = { steps: 1e12, timeMs: 3_600_000 }

function gabEngine(options) {
  return {
    language: 'gab',
    options,
    // Each time in a new interpreter, so that compiling and warming up count.
    load: (source) => () => new Gab(options).eval(source),
  }
}

export const engines = {
  gab: gabEngine(),
  jit: gabEngine({ extensions: [jit()] }),
  'gab with limits': gabEngine({ limits: GENEROUS_LIMITS }),
  'gab with memory': { ...gabEngine({ limits: { memory: 64e6 } }), isOnRequest: true },

  fengari: {
    language: 'lua',
    load(source) {
      const state = lauxlib.luaL_newstate()
      lualib.luaL_openlibs(state)
      return () => {
        if (lauxlib.luaL_dostring(state, to_luastring(source))) throw new Error(lua.lua_tojsstring(state, -1))
        const answer = lua.lua_tonumber(state, -1)
        lua.lua_settop(state, 0)
        return answer
      }
    },
  },

  wasmoon: {
    language: 'lua',
    async load(source) {
      const engine = await new LuaFactory().createEngine()
      return () => engine.doStringSync(source)
    },
  },

  QuickJS: {
    language: 'js',
    async load(source) {
      const context = (await getQuickJS()).newContext()
      return () =>
        context.unwrapResult(context.evalCode(`(() => {${source}})()`)).consume((handle) => context.getNumber(handle))
    },
  },
}
