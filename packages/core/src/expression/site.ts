import type { Site } from '../errors'

/** Enough to climb out of the library from any of its entry points. Each frame more makes every column dearer. */
const FRAMES = 14

/** `at name (file:line:column)` in V8, and `name@file:line:column` elsewhere. */
const FRAME = /^(?:\s*at (?:async )?(?:.*? \()?|[^@\s]*@)(.+):(\d+):\d+\)?$/

/** An ES module's frames name it by URL. */
const pathOf = (file: string): string =>
  file.startsWith('file://') ? decodeURIComponent(file.replace(/^file:\/\/(\/(?=\w:))?/, '')) : file

const placesIn = (stack: string): { file: string; line: string }[] =>
  stack.split('\n').flatMap(text => {
    const [, file, line] = FRAME.exec(text) ?? []
    return file && line ? [{ file: pathOf(file), line }] : []
  })

const withSlashes = (file: string): string => file.replaceAll('\\', '/')

/** Tells the library's files from the user's by where this very file is: among the sources, or in the built package. */
const libraryAround = (ownFile: string): ((file: string) => boolean) => {
  const packages = /^(.*\/packages\/)core\/src\//.exec(ownFile)?.[1]
  if (packages) return file => file.startsWith(packages) && /^[^/]+\/src\//.test(file.slice(packages.length))
  const built = /^.*\/dist\//.exec(ownFile)?.[0] ?? ownFile
  return file => file.startsWith(built)
}

/** The first of the user's lines in a stack. `ownStack` is one that was taken in this file. */
const usersPlace = (stack: string, ownStack = stack): string | undefined => {
  const [own] = placesIn(ownStack)
  if (!own) return undefined
  const isLibrary = libraryAround(withSlashes(own.file))
  const place = placesIn(stack).find(
    ({ file }) => !isLibrary(withSlashes(file)) && !/^node:|\/node_modules\//.test(withSlashes(file)),
  )
  return place && `${place.file}:${place.line}`
}

/** The line of the user's code that an exception came from. */
export const thrownAt = (thrown: unknown): string | undefined =>
  usersPlace(String((thrown as Error | null | undefined)?.stack), new Error().stack)

let blamed: Site | undefined

/** The line of the user's code that is running. The stack is taken now, and formatted only if the site is shown. */
export const captureSite = (): Site => {
  if (blamed) return blamed
  const limit: unknown = Reflect.get(Error, 'stackTraceLimit')
  // Reflect.set does nothing where the built-in objects are frozen, where an assignment would throw.
  Reflect.set(Error, 'stackTraceLimit', FRAMES)
  const trace = new Error()
  Reflect.set(Error, 'stackTraceLimit', limit)
  return () => usersPlace(trace.stack ?? '')
}

/**
 * Wraps a helper that builds columns, so that their mistakes are reported at the line that called it.
 *
 * @example
 * const net = blameCaller((name: string) => colDouble(name).div(1.2))
 */
export const blameCaller =
  <Parameters extends readonly unknown[], Result>(helper: (...parameters: Parameters) => Result) =>
  (...parameters: Parameters): Result => {
    const outer = blamed
    blamed = captureSite()
    try {
      return helper(...parameters)
    } finally {
      blamed = outer
    }
  }
