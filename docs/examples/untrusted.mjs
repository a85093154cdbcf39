// A small service that runs the scripts of several tenants on one sealed interpreter, and bills each for its steps.

import { Gab, GabError } from 'gab-lang'

const PRELUDE = 'percent: .def(Numbers.t, rate => self * rate / 100)'
const LIMITS = { steps: 1_000_000, timeMs: 1000, memory: 16_000_000, sourceLength: 10_000 }

export function makeService() {
  const gab = new Gab({ limits: LIMITS, strict: '0.3', stdout: () => {}, stderr: () => {} })
  gab.run(PRELUDE)
  gab.seal()
  const rules = new Map()
  const steps = new Map()

  return {
    /** Keeps a tenant's rule, unless it has a mistake. */
    save: (tenant, source) =>
      reply(() => {
        rules.set(tenant, gab.compile(source, { params: ['order'], name: tenant }))
        return 'saved'
      }),
    price: (tenant, order) =>
      reply(() => {
        const onUsage = (usage) => steps.set(tenant, (steps.get(tenant) ?? 0) + usage.steps)
        return rules.get(tenant).evalAsync({ order }, { onUsage })
      }),
    stepsOf: (tenant) => steps.get(tenant) ?? 0,
  }
}

/** Whatever a script does wrong is a GabError. Any other error is the service's own. */
async function reply(action) {
  try {
    return { value: await action() }
  } catch (error) {
    if (error instanceof GabError) return { error: `${error.code}: ${error.message}` }
    throw error
  }
}

if (process.argv[1] === import.meta.filename) {
  const service = makeService()
  const rules = {
    bakery: 'order.total - order.total.percent(10)',
    spinner: 'spin = () => spin.(); spin.()',
    hoarder: "(1 -> 60).reduce('a', text => text + text)",
    meddler: 'percent: .def(Numbers.t, 100)',
    snoop: "IO.file('secrets.txt').ok",
  }
  for (const [tenant, source] of Object.entries(rules)) {
    const saved = await service.save(tenant, source)
    const { value, error } = saved.error ? saved : await service.price(tenant, { total: 50 })
    console.log(tenant, error ?? value)
  }
  console.log(service.stepsOf('bakery') < 100, service.stepsOf('spinner') >= LIMITS.steps)
}

// prints: bakery 45
// prints: spinner limit: the run passed its limit of 1000000 steps
// prints: hoarder limit: the run passed its memory limit of 16000000 bytes
// prints: meddler syntax: this interpreter is sealed, so no script can define a message (sealed)
// prints: snoop false
// prints: true true
