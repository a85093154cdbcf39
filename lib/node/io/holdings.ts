// What one interpreter has open.

/** Something that closing the interpreter must let go of. */
export interface Releasable {
  release(): void
}

export class Holdings extends Set<Releasable> {
  /** `reportLoss` hears of bytes that were accepted, and failed after the script had stopped listening. */
  constructor(readonly reportLoss: (text: string) => void) {
    super()
  }

  releaseAll(): void {
    this.forEach((handle) => handle.release())
  }
}
