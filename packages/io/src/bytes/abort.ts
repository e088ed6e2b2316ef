const callbacksBySignal = new WeakMap<AbortSignal, Set<() => void>>()

/**
 * Calls back when a signal aborts, until the function that it returns is called. Node warns of a leak when a signal has
 * more than ten listeners, so all the callbacks share one.
 */
export const onAbort = (signal: AbortSignal | undefined, callback: () => void): (() => void) => {
  if (!signal) return () => undefined
  const callbacks = callbacksBySignal.get(signal) ?? new Set()
  if (!callbacksBySignal.has(signal)) signal.addEventListener('abort', () => callbacks.forEach(each => each()))
  callbacksBySignal.set(signal, callbacks.add(callback))
  return () => void callbacks.delete(callback)
}
