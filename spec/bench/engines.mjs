// Each engine as its own users would embed it: `load(source)` answers a function that runs it and answers a number.

import fengari from 'fengari'
import { Gab } from 'gab-lang'
import { getQuickJS } from 'quickjs-emscripten'
import { LuaFactory } from 'wasmoon'

const { lua, lauxlib, lualib, to_luastring } = fengari

/** High enough never to be reached: they show what counting costs. */
const GENEROUS_LIMITS = { steps: 1e12, timeMs: 3_600_000 }

function gabEngine(options) {
  return {
    language: 'gab',
    options,
    load(source) {
      const gab = new Gab(options)
      return () => gab.eval(source)
    },
  }
}

export const engines = {
  gab: gabEngine(),
  'gab with limits': gabEngine({ limits: GENEROUS_LIMITS }),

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
