// Durable runs as the host sees them.
//
// Anyone may add an event or a cancellation to a journal at any time. Only the caller that holds a run's lock executes
// its script, and it picks those up. So no event is lost, and no two callers start the same step.

import { GabError, hostError, misuse } from '../base/errors.js'
import { checkBindings, checkOptions, sourceOf } from '../base/misuse.js'
import { Gab, interpreterOf, type CheckOptions, type CheckResult } from '../host/gab.js'
import type { Bindings } from '../host/evaluator.js'
import { fromNamedJS } from '../interop/convert.js'
import { withDefinitions } from '../runtime/machine.js'
import { Execution, type Setting } from './execution.js'
import { bindGlobals } from './globals.js'
import { timeOf, VERSION, type Json, type Posted, type Sent } from './journal/entries.js'
import { JournalError } from './journal/journal-error.js'
import { askStore, Journal } from './journal/journal.js'
import { encode } from './journal/values.js'
import { Turns, waitForLock, type Unlock } from './locking.js'
import { RunModules } from './modules.js'
import { stateOf, type RunState } from './state.js'
import { Steps, type Step, type StepCall } from './steps.js'
import { checkStore, memoryStore, type Store } from './store.js'

/** What {@link durable} can be given. */
export interface DurableOptions {
  /** Where the journals are kept. In memory by default. */
  store?: Store
  /** Host functions that act, bound as globals. One that has finished never runs again. */
  steps?: Readonly<Record<string, Step>>
  /** Makes a new interpreter, the same each time, whenever the run `id` is to go on. It is closed afterwards. */
  create?: (id: string) => Gab
  /** The clock. `Date.now` by default. */
  now?: () => number | Date
}

/** What {@link DurableRuns.resumeDue} tells of one run. */
export type DueRun = {
  /** The run's id. */
  readonly id: string
} & (
  | RunState
  | {
      /** It could not be resumed, and will be tried again the next time. */
      readonly status: 'stuck'
      /** What `resume` would reject with. */
      readonly error: GabError
    }
)

interface Errand {
  readonly isOnlyIfDue?: boolean
  /** An event to write once the replay has succeeded. */
  readonly sent?: Sent
  readonly onReplayed?: () => void
}

const RESUMED_AT_ONCE = 8

/**
 * Makes runs that can wait for days, and go on in another process.
 *
 * @example
 * const runs = durable({ store: fileStore('runs'), steps: { pay } })
 * await runs.start('order-7', "pay.(total, Events.wait('approved').by)", { total: 5 })
 * await runs.send('order-7', 'approved', { by: 'Ann' })
 */
export function durable(options: DurableOptions = {}): DurableRuns {
  return new DurableRuns(options)
}

/**
 * The runs in one store. A script's failure is a state. A method rejects if the trouble is elsewhere, as with a wrong
 * argument, a store that fails, or a {@link JournalError}.
 */
export class DurableRuns {
  readonly #store: Store
  readonly #steps: Steps
  readonly #create: (id: string) => Gab
  readonly #clock: () => number | Date
  readonly #executions = new Map<string, Execution>()
  readonly #turns = new Turns()

  /** @internal */
  constructor(options: DurableOptions) {
    checkOptions(options, ['store', 'steps', 'create', 'now'], 'durable')
    const { store = memoryStore(), steps = {}, create = (): Gab => new Gab(), now = (): number => Date.now() } = options
    for (const [name, option] of Object.entries({ create, now }))
      if (typeof option !== 'function') throw misuse(`${name} must be a function`)
    this.#store = checkStore(store)
    this.#steps = new Steps(steps)
    this.#create = create
    this.#clock = now
  }

  /** Starts a run, and works until it is at rest. If the id has been started before, that run goes on if it is due. */
  start<Plain = unknown>(id: string, source: string, bindings: Bindings = {}): Promise<RunState<Plain>> {
    return this.#withInterpreter(id, (setting) => {
      const parsed = sourceOf(source)
      const named = Object.entries(checkBindings(bindings))
      const kept = named.map(([name, data]) => [name, keep(setting, data, name, `the binding ${name}`)] as const)
      return this.#turns.take(id, async (endTurn) => {
        const journal = await Journal.read(this.#store, id)
        if (journal.length === 0) {
          const modules = await setting.modules.gather(parsed)
          const heading = {
            type: 'start',
            version: VERSION,
            id,
            key: randomKey(),
            time: timeOf(setting.now()),
          } as const
          await journal.tryAppend([{ ...heading, source, bindings: Object.fromEntries(kept), modules }])
        }
        endTurn()
        return this.#goOnIfDue(journal, setting)
      })
    })
  }

  /** Gives a run an event, and works until it is at rest. An event is kept until the run waits for it. */
  send<Plain = unknown>(id: string, event: string, value?: unknown): Promise<RunState<Plain>> {
    const isInStep = this.#steps.current !== undefined
    return this.#withInterpreter(id, (setting) => {
      const sent = sentEntry(setting, event, value)
      return this.#turns.take(id, async (endTurn) => {
        const unlock = await askStore(() => this.#store.tryLock(id))
        if (unlock) return this.#execute(id, setting, unlock, { sent, onReplayed: endTurn })
        const journal = await this.#post(id, sent)
        endTurn()
        // A step must not wait for a run that is running, since that may be its own, or be waiting for it in turn.
        return isInStep && !journal.rest ? stateOf(journal) : this.#goOnIfDue(journal, setting)
      })
    })
  }

  /** Only writes an event down. The run takes it if it is running, and otherwise when it is next resumed. */
  post(id: string, event: string, value?: unknown): Promise<void> {
    return this.#withInterpreter(id, async (setting) => {
      const sent = sentEntry(setting, event, value)
      await this.#turns.take(id, () => this.#post(id, sent))
    })
  }

  /** Replays a run, and works until it is at rest. */
  resume<Plain = unknown>(id: string): Promise<RunState<Plain>> {
    return this.#withInterpreter(id, async (setting) => {
      await this.#turns.take(id, async () => {})
      return this.#execute(id, setting, await waitForLock(this.#store, id))
    })
  }

  /**
   * Resumes each run whose timer is due, that has an event to take, or that a crash has cut short. It leaves out those that
   * another caller is at work on. It reads every journal in the store.
   */
  async resumeDue(): Promise<DueRun[]> {
    const ids = await askStore(() => this.#store.list())
    const resumed: (DueRun | undefined)[] = []
    const queue = ids.entries()
    const work = async (): Promise<void> => {
      for (const [index, id] of queue) resumed[index] = await this.#resumeIfDue(id)
    }
    await Promise.all(Array.from({ length: RESUMED_AT_ONCE }, work))
    return resumed.filter((run) => run !== undefined)
  }

  /** Where a run stands, or `undefined` if there is none. It runs nothing. */
  async state<Plain = unknown>(id: string): Promise<RunState<Plain> | undefined> {
    const journal = await Journal.read(this.#store, checkId(id))
    return journal.length === 0 ? undefined : stateOf(journal)
  }

  /** As {@link Gab.check}, on the interpreter that the run `id` would have, with the steps and `Events`. It starts nothing. */
  check(id: string, source: string, options?: CheckOptions): Promise<CheckResult> {
    return this.#withInterpreter(id, async ({ gab, modules }) => {
      await modules.gather(sourceOf(source, options?.name))
      bindGlobals(gab, this.#steps.names)
      return gab.check(source, options)
    })
  }

  /** Ends a run for good, unless it has finished. Its running steps have their `signal` fired, and are not waited for. */
  async cancel<Plain = unknown>(id: string): Promise<RunState<Plain>> {
    const cancelled = { type: 'cancelled', time: timeOf(this.#now()) } as const
    // It takes no turn, since a replay that is to be stopped may be holding that.
    const post = (): Promise<Journal> => this.#post(checkId(id), cancelled)
    return stateOf(await (this.#executions.has(id) ? post() : this.#turns.take(id, post)))
  }

  /** Deletes the journal of a run that is done, failed or cancelled. Its id is then free to be started again. */
  async remove(id: string): Promise<void> {
    const checkFinished = async (): Promise<void> => {
      const journal = await Journal.read(this.#store, checkId(id))
      if (journal.length > 0 && !journal.isFinished) throw misuse('only a finished run can be removed: cancel it first')
    }
    await checkFinished()
    const unlock = await waitForLock(this.#store, id)
    try {
      await checkFinished()
      await askStore(() => this.#store.remove(id))
    } finally {
      await askStore(unlock)
    }
  }

  /**
   * For a step, before its first `await`: a key that is the same if a crash makes this call run again, and that no other
   * call of any run has. Pass it on as an idempotency key.
   */
  get stepKey(): string {
    return this.#currentStep('stepKey').key
  }

  /** For a step, before its first `await`: a signal that fires if the run gives the call up, as by `timeout` or {@link cancel}. */
  get signal(): AbortSignal {
    return this.#currentStep('signal').aborter.signal
  }

  #currentStep(name: string): StepCall {
    if (this.#steps.current) return this.#steps.current
    throw misuse(`${name} is for a step to read, before its first await`)
  }

  readonly #now = (): number => {
    const time = this.#clock()
    const ms = typeof time === 'number' || typeof time === 'object' ? new Date(time ?? NaN).getTime() : NaN
    if (Number.isNaN(ms)) throw misuse('now must answer a Date, or milliseconds as Date.now does')
    return ms
  }

  async #withInterpreter<Out>(id: string, work: (setting: Setting) => Promise<Out>): Promise<Out> {
    const gab = this.#create(checkId(id))
    if (typeof (gab as Partial<Gab> | undefined)?.evalAsync !== 'function')
      throw misuse('create must answer an interpreter, as () => new Gab() does, and cannot be async')
    const interpreter = interpreterOf(gab)
    if (interpreter.isClosed || usedInterpreters.has(gab)) throw misuse('create must make a new interpreter each time')
    usedInterpreters.add(gab)
    try {
      return await work({ gab, modules: new RunModules(interpreter), steps: this.#steps, now: this.#now })
    } finally {
      gab.close()
    }
  }

  async #read(id: string): Promise<Journal> {
    const journal = await Journal.read(this.#store, id)
    if (journal.length === 0) throw new JournalError(id, 'missing', 'has not been started')
    return journal
  }

  async #post(id: string, entry: Posted): Promise<Journal> {
    const journal = await this.#read(id)
    while (!journal.isFinished && !(await journal.tryAppend([entry])));
    this.#executions.get(id)?.pollSoon()
    return journal
  }

  async #goOnIfDue<Plain>(journal: Journal, setting: Setting): Promise<RunState<Plain>> {
    if (!journal.isDue(this.#now())) return stateOf(journal)
    return this.#execute(journal.id, setting, await waitForLock(this.#store, journal.id), { isOnlyIfDue: true })
  }

  async #resumeIfDue(id: string): Promise<DueRun | undefined> {
    try {
      if (!(await Journal.read(this.#store, id)).isDue(this.#now())) return undefined
      return await this.#withInterpreter(id, async (setting) => {
        const unlock = await askStore(() => this.#store.tryLock(id))
        return unlock && Object.assign(await this.#execute(id, setting, unlock, { isOnlyIfDue: true }), { id })
      })
    } catch (thrown) {
      return { id, status: 'stuck', error: hostError(thrown) }
    }
  }

  /** The caller has taken the lock. The journal is read now, since another may have added to it before that. */
  async #execute<Plain>(
    id: string,
    setting: Setting,
    unlock: Unlock,
    { isOnlyIfDue, sent, onReplayed = (): void => {} }: Errand = {},
  ): Promise<RunState<Plain>> {
    try {
      const journal = await this.#read(id)
      if (journal.isFinished || (isOnlyIfDue && !journal.isDue(this.#now()))) return stateOf(journal)
      const execution = new Execution(journal, setting)
      this.#executions.set(id, execution)
      await execution.run(sent, onReplayed)
      return stateOf(journal)
    } finally {
      this.#executions.delete(id)
      await askStore(unlock)
    }
  }
}

const usedInterpreters = new WeakSet<Gab>()

function checkId(id: string): string {
  if (typeof id === 'string') return id
  throw misuse("a run's id must be a string")
}

/** The host's data as the journal keeps it. What a bigint becomes depends on the interpreter. */
function keep({ gab }: Setting, data: unknown, name: string, role: string): Json {
  return encode([withDefinitions(gab.interpreter.definitions, () => fromNamedJS(data, name))], role)[0]
}

function sentEntry(setting: Setting, event: string, value: unknown): Sent {
  if (typeof event !== 'string') throw misuse("an event's name must be a string")
  const kept = keep(setting, value, 'value', `the value of the event ${event}`)
  return { type: 'sent', event, value: kept, time: timeOf(setting.now()) }
}

/** `crypto.randomUUID` is missing on pages that are not served securely. */
function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('')
}
