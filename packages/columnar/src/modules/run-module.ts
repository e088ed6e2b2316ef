// This folder lets workers call a pipeline's plain functions. Each worker loads the pipeline's module for itself
// (`serve.ts`), and from then on the steps that call those functions are as portable as any other.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { dataOf } from '@twinframe/core/dataset/internal'
import type { Pipeline } from '@twinframe/core/dataset/pipeline'
import { mistake, originOf } from '@twinframe/core/dataset/relation'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { Plan } from '@twinframe/core/engine/plan'
import { describeOrigin, PipelineError } from '@twinframe/core/errors'
import type { PlainFunction } from '@twinframe/core/expression/expression'
import { builtin, isNode } from '@twinframe/core/host'
import { callingFile } from '@twinframe/core/modules/calling-file'
import { functionsBetween } from '@twinframe/core/modules/plain-functions'
import { type Program, programOf } from '@twinframe/core/modules/program'
import { pack } from '@twinframe/core/modules/transfer'
import { describeSchema } from '@twinframe/core/schema/describe'
import { warn } from '@twinframe/core/warnings'
import type { URIS } from 'fp-ts/HKT'
import { shareFunctions } from '../compute/boundary/portable'
import type { Machine } from '../runtime/query'

/** What a worker is told of a module. */
export interface Assignment {
  readonly path: string
  /** A file of the package, from which the module's imports of twinframe are resolved. */
  readonly libraryFile: string
  readonly program: Program
  /** What each function takes. Vectors are read by position, so the worker's functions must take just the same. */
  readonly parameters: readonly string[]
  readonly environment: NodeJS.ProcessEnv
}

/** Is set on the global object of a worker that has loaded a module, whichever copy of the package looks. */
export const SERVING = Symbol.for('twinframe.serving')

export const describeParameters = ({ parameters }: PlainFunction): string =>
  parameters.map(schema => describeSchema(schema)).join(' and ')

interface Run<F extends URIS> {
  readonly pipeline: Pipeline
  readonly inputs: Readonly<Record<string, Dataset<F, unknown>>>
  readonly params?: unknown
  readonly exportName?: string
}

async function pathOf(file: string | URL): Promise<string> {
  const [{ fileURLToPath }, { resolve }] = await Promise.all([builtin('node:url'), builtin('node:path')])
  return String(file).startsWith('file:') ? fileURLToPath(file) : resolve(String(file))
}

/** The file that workers import, which the build puts beside this one. A bundle has no such file. */
async function findServer(): Promise<string | undefined> {
  const own = await pathOf(callingFile())
  const [{ existsSync }, { dirname, extname, join }] = await Promise.all([builtin('node:fs'), builtin('node:path')])
  const file = join(dirname(own), `serve-module${extname(own)}`)
  return existsSync(file) ? file : undefined
}

async function scriptFor(assignment: Assignment): Promise<string> {
  const { pathToFileURL } = await builtin('node:url')
  const [url, text] = [pathToFileURL(assignment.libraryFile).href, pack(assignment)].map(part => JSON.stringify(part))
  return `return import(${url}).then(loaded => (loaded.default ?? loaded).serve(${text}))`
}

export async function runModule<F extends URIS>(
  engine: ComputationEngine<F>,
  { pool, settings }: Machine,
  module: string | URL,
  { pipeline, inputs, params, exportName = 'default' }: Run<F>,
): Promise<Dataset<F, unknown>> {
  const origin = originOf('runModule')
  if (!isNode) throw mistake(origin, 'only Node can load a module on its workers; use pipeline.run here')
  if (SERVING in globalThis)
    throw mistake(origin, 'a worker is loading this module; define the pipeline in a module that does not run it')
  const result = pipeline.run<F>(inputs, params)
  const planOf = (rows: Dataset<F, unknown>): Plan<unknown> => dataOf(engine, rows, origin) as never
  const given = Object.keys(pipeline.inputs).map(name => planOf(inputs[name]!))
  const functions = functionsBetween(given, planOf(result))
  if (functions.length === 0 || settings.threads === 1) return result

  const libraryFile = await findServer()
  if (!libraryFile) {
    const remedy = 'To run them on all threads, leave twinframe out of the bundle, and deploy the module as a file.'
    warn(origin, `twinframe has been bundled, so plain functions run on the calling thread. ${remedy}`)
    return result
  }

  const text = await scriptFor({
    path: await pathOf(module),
    libraryFile,
    program: programOf(pipeline, { exportName, params }, functions),
    parameters: functions.map(describeParameters),
    environment: { ...process.env },
  })
  const script = async (): Promise<string> => text
  const failure = await pool.load(script, settings.threads)
  if (failure) throw new PipelineError(`${describeOrigin(origin)}: a worker could not load ${module}: ${failure}`)
  shareFunctions({ script, functions })
  return result
}
