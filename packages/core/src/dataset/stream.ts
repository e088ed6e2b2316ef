import { disposable, type Disposes } from '../engine/disposable'

/**
 * The items that `start` gives, as a generator that `await using` can end. A generator's own `return` waits behind a
 * `next` that is under way, perhaps for ever, so disposal aborts that wait. The `next` then finds the stream finished.
 */
export function disposableStream<T>(
  start: (signal: AbortSignal) => AsyncIterable<T>,
  signal: AbortSignal | undefined,
): AsyncGenerator<T, void, undefined> & Disposes {
  const controller = new AbortController()
  const forwardAbort = (): void => controller.abort(signal!.reason)
  let [isWaiting, isDisposed] = [false, false]

  async function* items(): AsyncGenerator<T, void, undefined> {
    if (signal?.aborted) forwardAbort()
    signal?.addEventListener('abort', forwardAbort, { once: true })
    try {
      isWaiting = true
      for await (const item of start(controller.signal)) {
        isWaiting = false
        yield item
        isWaiting = true
      }
    } catch (thrown) {
      if (!isDisposed || !controller.signal.aborted) throw thrown
    } finally {
      signal?.removeEventListener('abort', forwardAbort)
    }
  }

  const stream = items()
  return disposable(stream, async () => {
    isDisposed = true
    if (isWaiting) controller.abort()
    await stream.return()
  })
}
