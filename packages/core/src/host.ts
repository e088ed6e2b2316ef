// What the JavaScript runtime offers. Nothing here imports one of Node's modules by name, so the same code bundles for a
// server, a page or a Cloudflare Worker with no set-up.

interface Builtins {
  'node:buffer': typeof import('node:buffer')
  'node:fs': typeof import('node:fs')
  'node:os': typeof import('node:os')
  'node:path': typeof import('node:path')
  'node:stream': typeof import('node:stream')
  'node:timers': typeof import('node:timers')
  'node:url': typeof import('node:url')
  'node:v8': typeof import('node:v8')
  'node:worker_threads': typeof import('node:worker_threads')
  'node:zlib': typeof import('node:zlib')
}

export type BuiltinName = keyof Builtins

export type Builtin<Name extends BuiltinName> = Builtins[Name]

/** Cloudflare's runtime may pass itself off as Node, but it has no threads, and what it calls a disk is memory. */
export const isWorkerd: boolean = globalThis.navigator?.userAgent === 'Cloudflare-Workers'

/** Bun and Deno count as Node. */
export const isNode: boolean = typeof process === 'object' && typeof process.versions?.node === 'string' && !isWorkerd

/** One of Node's own modules. The name is a variable, so that a bundler does not look for it. */
export const builtin = async <Name extends BuiltinName>(name: Name): Promise<Builtin<Name>> =>
  (process.getBuiltinModule?.(name) as Builtin<Name> | undefined) ??
  import(/* @vite-ignore */ /* webpackIgnore: true */ name)

/** Lets the event loop take a turn. A test's fake timers do not hold it up, and a hidden tab does not slow it. */
export async function nextTurn(): Promise<void> {
  if (isNode) {
    const { setImmediate } = await builtin('node:timers')
    return new Promise(resolve => setImmediate(resolve))
  }
  if (isWorkerd) return new Promise(resolve => setTimeout(resolve))
  const { port1, port2 } = new MessageChannel()
  await new Promise(resolve => {
    port1.onmessage = resolve
    port2.postMessage(undefined)
  })
  port1.close()
}
