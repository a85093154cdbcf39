// The entry point of a worker thread. It has its own interpreter, which is kept up to date with home's definitions, and
// it runs the fibers that home sends to it.

import { workerData } from 'node:worker_threads'
import { exactNumbers } from '../../exact/extension.js'
import { Gab } from '../../host/gab.js'
import { jit } from '../../jit/extension.js'
import { drawOnWorker, WorkerFiber } from './worker-fiber.js'
import { Identities } from './identities.js'
import { RefTable, type Packet } from './ref-table.js'
import type { NewDefinitions, WireMessageToHome, WireMessageToWorker, WorkerSettings } from './wire-messages.js'
import { pack } from './packing.js'
import { unpack } from './unpacking.js'

const REPORT_MS = 10

const { port, messageCount, strict = false, compiles, isExact } = workerData as WorkerSettings
const extensions = [...(compiles ? [jit()] : []), ...(isExact ? [exactNumbers()] : [])]
const { interpreter } = new Gab({ strict, extensions, random: drawOnWorker })
const refs = new RefTable(interpreter, new Identities())
const workerFibers = new Map<number, WorkerFiber>()
let reports: NodeJS.Timeout | undefined

function post(wireMessage: WireMessageToHome | undefined): void {
  port.postMessage(wireMessage && pack(wireMessage, refs))
  Atomics.add(messageCount, 0, 1)
  Atomics.notify(messageCount, 0)
}

function report(): void {
  for (const workerFiber of workerFibers.values()) workerFiber.report()
  reports = workerFibers.size > 0 ? setTimeout(report, REPORT_MS) : undefined
}

port.on('message', (packet: Packet) => {
  const [definitions, wireMessage] = unpack(packet, refs) as [NewDefinitions, WireMessageToWorker]
  for (const definition of definitions) interpreter.definitions.define(...definition)
  if (wireMessage.kind === 'reply') workerFibers.get(wireMessage.fiber)?.receive(wireMessage.reply, wireMessage.most)
  else if (wireMessage.kind === 'drop') workerFibers.get(wireMessage.fiber)?.drop()
  else if (wireMessage.kind === 'start') {
    const workerFiber = new WorkerFiber(wireMessage, refs, post)
    workerFibers.set(wireMessage.fiber, workerFiber)
    reports ??= setTimeout(report, REPORT_MS)
    void workerFiber.runToEnd().then(() => workerFibers.delete(wireMessage.fiber))
  }
})

// An empty wire message tells home that this worker is ready.
post(undefined)
