// Boxes: host values that a script can hold and pass on, but not look into.

import type { BoxType } from './types.js'
import { GabObject } from './value.js'

/** A host value inside Gab. Make one with {@link BoxType.wrap}, and open it with {@link BoxType.unwrap} or {@link toJS}. */
export class Box<Content = unknown> extends GabObject {
  /** @internal */
  readonly type: BoxType<Content>
  /** @internal */
  readonly content: Content

  /** @internal */
  constructor(type: BoxType<Content>, content: Content) {
    super()
    this.type = type
    this.content = content
  }

  /** @internal Whether it is neither true nor false yet. */
  get isUndecided(): boolean {
    return false
  }

  /** @internal Set if it is shown as this text, as a date is. */
  get text(): string | undefined {
    return undefined
  }

  /** @internal Set if it is a long integer: the double nearest to it. */
  declare readonly nearest?: number

  /** Always `'box'`. */
  get kind(): 'box' {
    return 'box'
  }
}
