// A host may keep the current user or transaction in an AsyncLocalStorage. Runs wake each other and wait in one line, so
// the context in which a fiber is resumed may be anybody's. Each fiber therefore keeps the context in which its run began.
// Nothing is imported: the platform is asked at run time, and where it has no such thing there is nothing to keep.

export interface AsyncContext {
  /** Calls `work` in this context. */
  run<Out>(work: () => Out): Out
}

interface Platform {
  readonly process?: Partial<NodeJS.Process>
  /** The standard that is proposed for every platform. */
  readonly AsyncContext?: { readonly Snapshot: new () => AsyncContext }
}

const NO_CONTEXT: AsyncContext = { run: (work) => work() }

let capture: (() => AsyncContext) | undefined

export function currentContext(): AsyncContext {
  return (capture ??= findCapture(globalThis))()
}

function findCapture({ process, AsyncContext }: Platform): () => AsyncContext {
  const AsyncResource = process?.getBuiltinModule?.('async_hooks')?.AsyncResource
  if (!AsyncResource)
    return AsyncContext ? (): AsyncContext => new AsyncContext.Snapshot() : (): AsyncContext => NO_CONTEXT
  // `AsyncLocalStorage.snapshot` would do, but takes many times as long.
  return () => {
    let resource = new AsyncResource('GabRun')
    const runAndKeep = <Out>(work: () => Out): Out => {
      const out = work()
      // The host's own code may have changed the context for good, with `enterWith`.
      resource = new AsyncResource('GabRun')
      return out
    }
    // Before Node 24, to enter another context for a while changes the current resource. So the work gets a copy.
    const inCopy = <Out>(work: () => Out): Out =>
      new AsyncResource('GabTurn').runInAsyncScope(runAndKeep<Out>, undefined, work)
    return { run: <Out>(work: () => Out): Out => resource.runInAsyncScope(inCopy<Out>, undefined, work) }
  }
}
