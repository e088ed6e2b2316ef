import { PipelineError } from '@twinframe/core/errors'
import { callingFile } from '@twinframe/core/modules/calling-file'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { ImportKind, Plugin } from 'esbuild'
import { existsSync } from 'node:fs'
import { dirname, extname, join, parse } from 'node:path'
import { fileURLToPath } from 'node:url'
import { loadOptional } from '../optional-dependency'

/** What CommonJS code in the bundle expects to find. */
const PRELUDE = `import { createRequire as twinframeCreateRequire } from 'node:module'
const require = twinframeCreateRequire(import.meta.url)`

const ownFile = (): { path: string; loadedBy: ImportKind } => {
  const name = callingFile()
  return name.startsWith('file:')
    ? { path: fileURLToPath(name), loadedBy: 'import-statement' }
    : { path: name, loadedBy: 'require-call' }
}

/** Gives the user's module the very copy of twinframe that the script's own code uses, whichever way it asks. */
const oneTwinframe = (resolveDir: string, kind: ImportKind): Plugin => ({
  name: 'one-twinframe',
  setup: build =>
    build.onResolve({ filter: /^twinframe(\/|$)/ }, ({ path, pluginData }) =>
      pluginData === build ? undefined : build.resolve(path, { kind, resolveDir, pluginData: build }),
    ),
})

/** The one file that executors run: `serve`, with a pipeline's module and all that it imports, if one is given. */
export const bundle = async (modulePath?: string): Promise<string> => {
  const esbuild = await loadOptional('esbuild', () => import('esbuild'))
  const { path, loadedBy } = ownFile()
  const directory = dirname(path)
  const load = modulePath === undefined ? '' : `() => import(${JSON.stringify(modulePath)})`
  const serve = join(directory, `serve${extname(path)}`)
  if (!existsSync(serve))
    throw new PipelineError(
      "Spark's executors need twinframe's own files to run JavaScript: leave twinframe out of the bundle.",
    )
  const { root } = parse(path)
  try {
    const { outputFiles } = await esbuild.build({
      stdin: { contents: `import { serve } from ${JSON.stringify(serve)}\nserve(${load})`, resolveDir: directory },
      bundle: true,
      platform: 'node',
      target: 'node20',
      format: 'esm',
      // Without this, esbuild's own `module` condition would choose builds that Node never loads.
      conditions: [],
      banner: { js: PRELUDE },
      // Only the calling process uses these, but a module may well import twinframe/spark.
      external: ['@grpc/grpc-js', 'protobufjs', 'esbuild'],
      plugins: [oneTwinframe(directory, loadedBy)],
      // With these, an executor's stack traces name the user's files as the calling process knows them.
      sourcemap: modulePath === undefined ? false : 'inline',
      sourcesContent: false,
      sourceRoot: root,
      outfile: join(root, 'executor.mjs'),
      write: false,
      logLevel: 'silent',
    })
    return outputFiles[0]!.text
  } catch (cause) {
    const subject = modulePath ?? "twinframe's own code"
    throw new PipelineError(`Could not bundle ${subject} for Spark's executors. ${describeCause(cause)}`, { cause })
  }
}
