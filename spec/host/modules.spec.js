import { Gab } from 'gab-lang'
import { delay, failureOf, rejectionOf } from '../support/helpers.js'

test('a module runs once, sees the globals, and answers all its values', () => {
  let runs = 0
  const gab = new Gab({ globals: { count: () => ++runs }, modules: { 'pack/pair': '(count.(), 7)' } })
  expect(gab.eval("['pack'.use 'pair', 'pack/pair'.use]")).toEqual([1, 7, 1, 7])
  expect(
    failureOf(() => new Gab({ modules: new Map([['m', 'secret']]) }).eval("'m'.use", { bindings: { secret: 1 } })).code,
  ).toBe('unbound')
})

test('an async loader parks the fiber, and fibers that want one module share its run', async () => {
  const tick = jest.fn(() => 1)
  const gab = new Gab({ globals: { tick }, modules: () => delay(1, 'Fibers.sleep 2; tick.()') })
  expect(failureOf(() => gab.eval("'m'.use")).code).toBe('needs-async')
  expect(await gab.evalAsync("[1 2 3].map(() => Fibers.make () => 'm'.use).map(f => f.await.unwrap)")).toEqual([
    1, 1, 1,
  ])
  expect(tick).toHaveBeenCalledTimes(1)
})

test('a cycle names its chain, also across fibers', async () => {
  const gab = new Gab({ modules: { a: "Fibers.sleep 1; 'b'.use", b: "Fibers.sleep 1; 'a'.use" } })
  expect(await rejectionOf(gab.evalAsync("'a'.use"))).toMatchObject({
    code: 'panic',
    message: expect.stringContaining('a -> b -> a'),
  })
  expect((await rejectionOf(gab.evalAsync("Fibers.make(() => 'b'.use); 'a'.use"))).message).toContain('cycle')
})

test('a missing module names the places tried', () => {
  const gab = new Gab({ modules: (name) => ({ tried: [`db:${name}`] }) })
  gab.addModules({})
  expect(failureOf(() => gab.eval("'x'.use")).message).toBe("there is no module 'x': tried db:x, the host's modules")
})

test.each(['\n1.nope', '\n1 )'])('an error in the module %j shows its source, and it can be tried again', (broken) => {
  const modules = { m: broken }
  const gab = new Gab({ modules })
  const error = failureOf(() => gab.eval("'m'.use"))
  expect([error.location.name, error.location.line, error.trace.at(-1).send]).toEqual(['m', 2, 'use'])
  expect(error.format()).toContain(`2 | ${broken.trim()}`)
  modules.m = '1'
  expect(gab.eval("'m'.use")).toBe(1)
})
