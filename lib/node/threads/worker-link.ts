// Home's connection to one worker thread. It starts and ends the worker, sends it wire messages, and routes those that
// come back to the listener for each fiber.

import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads'
import { GabError, textOf } from '../../base/errors.js'
import { heapGauge } from '../../base/heap.js'
import type { Interpreter } from '../../scheduler/interpreter.js'
import { codeOf } from '../io/problems.js'
import type { DefinitionLog } from './definition-log.js'
import type { Identities } from './identities.js'
import { pack } from './packing.js'
import { RefTable, type Packet } from './ref-table.js'
import { tokenFor } from './stand-ins.js'
import { unpack } from './unpacking.js'
import type { WireMessageToHome, WireMessageToWorker, WorkerSettings } from './wire-messages.js'

/** A worker with no fiber is ended after this long. */
const IDLE_MS = 10_000
/** A fiber that waits for less than this still counts as its worker's load. */
const BRIEF_MS = 5

/** Receives a worker's wire messages about one fiber. */
export interface MessageListener {
  /** `arrivals` counts the blocks and boxes in the message that were made on a worker and are new to home. */
  receive(wireMessage: WireMessageToHome, size: number, arrivals: number): void
  /** The worker is gone. */
  lose(error: () => GabError): void
}

export class WorkerLink {
  isReady = false
  private readonly worker: Worker
  private readonly port: MessagePort
  private readonly refs: RefTable
  private readonly listeners = new Map<number, MessageListener>()
  /** The fibers that are computing on the worker, and the time at which each of the others began to wait. */
  private readonly computing = new Set<number>()
  private readonly waitingSince = new Map<number, number>()
  private awaited = 0
  private definitionsSent = 0
  private idleTimer: NodeJS.Timeout | undefined
  private isEnded = false

  /** `onEnd` is given the cause, if the worker has died. */
  constructor(
    private readonly interpreter: Interpreter,
    private readonly definitionLog: DefinitionLog,
    identities: Identities,
    messageCount: Int32Array,
    private readonly onEnd: (cause: unknown) => void,
  ) {
    const { port1, port2 } = new MessageChannel()
    const workerData: WorkerSettings = {
      port: port2,
      messageCount,
      isExact: interpreter.definitions.arithmetic.isExact,
      strict: interpreter.options.strict,
      compiles: interpreter.onPrototype !== undefined,
    }
    const capacity = heapGauge()?.capacity
    // In a bundled app this file sits beside the app's own files, so its name is chosen not to clash with theirs.
    this.worker = new Worker(new URL('gab-lang-worker.js', import.meta.url), {
      workerData,
      transferList: [port2],
      // The host's own options, such as --input-type or a loader, are not meant for this file.
      execArgv: [],
      // Without those options, the worker could not tell how large its heap is.
      resourceLimits: capacity ? { maxOldGenerationSizeMb: capacity / 2 ** 20 } : {},
    })
    this.worker.on('error', (cause) => this.end(cause))
    this.worker.on('exit', (code) => this.end(new Error(`it exited with code ${code}`)))
    this.port = port1.on('message', (packet: Packet | undefined) => this.open(packet))
    this.refs = new RefTable(interpreter, identities)
    this.port.unref()
    this.worker.unref()
    this.watchIdleness()
  }

  /** Whether it has fewer than `count` fibers to compute. */
  hasFewerThan(count: number): boolean {
    let load = this.computing.size
    if (load >= count) return false
    const now = performance.now()
    for (const [fiber, since] of this.waitingSince) {
      if (now - since < BRIEF_MS) load++
      else this.waitingSince.delete(fiber)
    }
    return load < count
  }

  get load(): number {
    return this.computing.size
  }

  /** Returns the wire message's size in values. If that would be more than `most`, it throws and sends nothing. */
  send(wireMessage: WireMessageToWorker, most?: number): number {
    const { definitions } = this.interpreter
    const news = definitions.version === this.definitionsSent ? [] : [...this.definitionLog.since(this.definitionsSent)]
    const packet = pack(
      [news.map(([message, type, spec]) => [message, tokenFor(type), spec]), wireMessage],
      this.refs,
      most,
    )
    this.port.postMessage(packet)
    this.definitionsSent = definitions.version
    if (wireMessage.kind === 'start' || wireMessage.kind === 'reply') this.note(wireMessage.fiber, 'computing')
    return packet.size
  }

  shareDefinitions(fiber: number): void {
    if (this.interpreter.definitions.version !== this.definitionsSent) this.send({ kind: 'definitions', fiber })
  }

  listen(fiber: number, listener: MessageListener): void {
    this.listeners.set(fiber, listener)
    this.watchIdleness()
  }

  /**
   * Makes the worker keep the process alive, which it should only while a fiber waits for it. Returns a function to
   * call when the wait is over.
   */
  keepAlive(): () => void {
    if (this.awaited++ === 0) this.worker.ref()
    return () => void (--this.awaited === 0 && this.worker.unref())
  }

  /** Tells the worker to stop a fiber and discard it. */
  drop(fiber: number): void {
    if (!this.listeners.delete(fiber)) return
    this.port.postMessage(pack([[], { kind: 'drop', fiber }], this.refs))
    this.note(fiber, 'gone')
    this.watchIdleness()
  }

  /** Reads pending wire messages synchronously, for when home is too busy to return to the event loop. */
  readMessages(): void {
    for (let received; !this.isEnded && (received = receiveMessageOnPort(this.port));)
      this.open(received.message as Packet | undefined)
  }

  end(cause?: unknown): void {
    if (this.isEnded) return
    this.isEnded = true
    clearTimeout(this.idleTimer)
    this.port.close()
    void this.worker.terminate()
    this.onEnd(cause)
    const listeners = [...this.listeners.values()]
    this.listeners.clear()
    for (const listener of listeners) listener.lose(() => lossOf(cause))
  }

  private open(packet: Packet | undefined): void {
    if (!packet) return void (this.isReady = true)
    const { identities } = this.refs
    const { arrivals } = identities
    let wireMessage: WireMessageToHome
    try {
      wireMessage = unpack(packet, this.refs) as WireMessageToHome
    } catch (thrown) {
      return this.end(thrown)
    }
    const listener = this.listeners.get(wireMessage.fiber)
    if (listener) this.note(wireMessage.fiber, wireMessage.kind === 'computing' ? 'computing' : 'waiting')
    listener?.receive(wireMessage, packet.size, identities.arrivals - arrivals)
  }

  private note(fiber: number, state: 'computing' | 'waiting' | 'gone'): void {
    this.computing[state === 'computing' ? 'add' : 'delete'](fiber)
    if (state === 'waiting') this.waitingSince.set(fiber, performance.now())
    else this.waitingSince.delete(fiber)
  }

  private watchIdleness(): void {
    if (this.isEnded) return
    clearTimeout(this.idleTimer)
    this.idleTimer = this.listeners.size === 0 ? setTimeout(() => this.end(), IDLE_MS).unref() : undefined
  }
}

function lossOf(cause: unknown): GabError {
  if (cause === undefined) return new GabError('aborted', 'the interpreter is closed')
  const isMemory = codeOf(cause) === 'ERR_WORKER_OUT_OF_MEMORY' || codeOf(cause) === 'limit'
  return new GabError(isMemory ? 'limit' : 'panic', `the worker thread of this fiber has stopped: ${textOf(cause)}`, {
    cause,
  })
}
