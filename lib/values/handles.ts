// Blocks, fibers and channels, as far as other values need to know them: by identity and kind. lib/runtime and
// lib/scheduler extend these classes.

import type { Span } from '../base/source.js'
import { GabObject } from './value.js'

/** A Gab function. Call it with {@link Gab.call}. */
export abstract class Block extends GabObject {
  /** Always `'block'`. */
  get kind(): 'block' {
    return 'block'
  }

  /** @internal Where it was written; nowhere for a builtin. */
  abstract get span(): Span | undefined
}

/** A Gab fiber. Get its result by sending it `await`. */
export abstract class FiberHandle extends GabObject {
  /** Always `'fiber'`. */
  get kind(): 'fiber' {
    return 'fiber'
  }
}

/** A Gab channel. The ones from {@link Gab.channel} have methods for the host. */
export abstract class ChannelHandle extends GabObject {
  /** Always `'channel'`. */
  get kind(): 'channel' {
    return 'channel'
  }
}
