// The page's end of the worker. To stop a program is to end its worker, whatever that is doing.

import type { Job, Report } from './worker.js'

declare const WORKER_SOURCE: string

const address = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }))
/** The worker's own limit comes first, but not every piece of work can be interrupted. */
const GIVE_UP_MS = 20_000

export class Runner {
  private worker = new Worker(address)
  private timer: ReturnType<typeof setTimeout> | undefined

  constructor(private readonly onReport: (report: Report) => void) {}

  run(job: Job): void {
    this.stop()
    const fail = (text: string): void => (this.stop(), this.onReport({ kind: 'error', text, message: text }))
    this.timer = setTimeout(fail, GIVE_UP_MS, 'The program took too long.')
    this.worker.onerror = (): void => fail('The worker has failed.')
    this.worker.onmessage = ({ data }: MessageEvent<Report>): void => {
      if (data.kind !== 'output') this.timer = void clearTimeout(this.timer)
      this.onReport(data)
    }
    this.worker.postMessage(job)
  }

  stop(): void {
    if (this.timer === undefined) return
    this.timer = void clearTimeout(this.timer)
    this.worker.onmessage = null
    this.worker.terminate()
    this.worker = new Worker(address)
  }
}
