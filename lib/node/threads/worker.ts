// What a worker thread runs: an interpreter with home's definitions, and the fibers that are sent to it.

import { workerData } from 'node:worker_threads'
import { Gab } from '../../host/gab.js'
import { jit } from '../../jit/extension.js'
import { drawForGuest, Guest } from './guest.js'
import { Identities } from './identities.js'
import { Ledger, type Packet } from './ledger.js'
import type { NewDefinitions, ToHome, ToWorker, WorkerSettings } from './letters.js'
import { pack } from './packing.js'
import { unpack } from './unpacking.js'

const REPORT_MS = 10

const { port, bell, isStrict, compiles } = workerData as WorkerSettings
const { interpreter } = new Gab({ strict: isStrict, extensions: compiles ? [jit()] : [], random: drawForGuest })
const ledger = new Ledger(interpreter, new Identities())
const guests = new Map<number, Guest>()
let reports: NodeJS.Timeout | undefined

function post(letter: ToHome | undefined): void {
  port.postMessage(letter && pack(letter, ledger))
  Atomics.add(bell, 0, 1)
  Atomics.notify(bell, 0)
}

function report(): void {
  for (const guest of guests.values()) guest.report()
  reports = guests.size > 0 ? setTimeout(report, REPORT_MS) : undefined
}

port.on('message', (packet: Packet) => {
  const [definitions, letter] = unpack(packet, ledger) as [NewDefinitions, ToWorker]
  for (const definition of definitions) interpreter.definitions.define(...definition)
  if (letter.kind === 'reply') guests.get(letter.fiber)?.hear(letter.reply, letter.most)
  else if (letter.kind === 'drop') guests.get(letter.fiber)?.drop()
  else if (letter.kind === 'start') {
    const guest = new Guest(letter, ledger, post)
    guests.set(letter.fiber, guest)
    reports ??= setTimeout(report, REPORT_MS)
    void guest.live().then(() => guests.delete(letter.fiber))
  }
})

// An empty letter says that it is ready.
post(undefined)
