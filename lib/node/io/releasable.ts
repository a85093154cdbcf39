/** Something that is open, and that closing the interpreter must let go of. */
export interface Releasable {
  release(): void
}
