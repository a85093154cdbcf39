// Preserves the host's async context across fiber switches. A host may keep the current user or transaction in an
// AsyncLocalStorage. Runs wake each other and share one queue, so a fiber may be resumed from another run's context.
// Each fiber therefore keeps the context in which its run began.
//
// This file imports nothing, so that it loads on any platform. It looks for the feature at run time, and does nothing
// on a platform that lacks it.

export interface AsyncContext {
  /** Calls `work` in this context. */
  run<Out>(work: () => Out): Out
}

interface Platform {
  readonly process?: Partial<NodeJS.Process>
  /** The proposed JavaScript standard for async context. */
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
      // Capture the context again, because the host's code may have changed it permanently with `enterWith`.
      resource = new AsyncResource('GabRun')
      return out
    }
    // Before Node 24, entering another context even temporarily mutates the current resource. So `work` runs in a copy.
    const inCopy = <Out>(work: () => Out): Out =>
      new AsyncResource('GabTurn').runInAsyncScope(runAndKeep<Out>, undefined, work)
    return { run: <Out>(work: () => Out): Out => resource.runInAsyncScope(inCopy<Out>, undefined, work) }
  }
}
