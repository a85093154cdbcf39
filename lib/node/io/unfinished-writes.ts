// Tracks writes in progress. A stream or socket that is closed during a write may never call back, so its pending
// writes have to be failed explicitly.

type Callback = (error?: unknown) => void

export class UnfinishedWrites {
  private readonly callbacks = new Set<Callback>()

  /** `reword` makes the error that a failed write rejects with. */
  constructor(private readonly reword: (error: unknown) => Error) {}

  /** Settles when the write that `begin` starts calls back, or at `failAll`. */
  track(begin: (done: Callback) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const done: Callback = (error) => {
        this.callbacks.delete(done)
        if (error) reject(this.reword(error))
        else resolve()
      }
      this.callbacks.add(done)
      begin(done)
    })
  }

  failAll(error: unknown): void {
    this.callbacks.forEach((done) => done(error))
  }
}
