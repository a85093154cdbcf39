// The files and sockets that one interpreter has open, so that closing the interpreter can release them.

/** Something that closing the interpreter must let go of. */
export interface Releasable {
  release(): void
}

export class Holdings extends Set<Releasable> {
  /** `reportLoss` is called when a write that was accepted fails later, too late for the script to be told. */
  constructor(readonly reportLoss: (text: string) => void) {
    super()
  }

  releaseAll(): void {
    this.forEach((handle) => handle.release())
  }
}
