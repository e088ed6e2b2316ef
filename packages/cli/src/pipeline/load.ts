import { loadModule } from '@twinframe/columnar/modules/load'
import { isPipeline, type Pipeline } from '@twinframe/core/dataset/pipeline'
import type { Job } from '@twinframe/core/jobs/job'
import { realpathSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { CommandError } from '../request/exit-code'
import { blameUser } from '../request/failure'

/** The default export of a TypeScript or JavaScript module, be it an ES module or CommonJS. Types are not checked. */
export async function loadPipeline(file: string): Promise<Pipeline | Job> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new CommandError('pipeline', `Cannot load ${file}: there is no such file`)
  if (!/\.[cm]?[jt]sx?$/.test(file))
    throw new CommandError('usage', `${file} is not a TypeScript or JavaScript module. Data goes after --input.`)

  const { default: pipeline, ...named } = await loadModule(resolve(file), realpathSync(process.argv[1]!)).catch(
    (thrown: unknown) => {
      throw blameUser(`Cannot load ${file}`, thrown)
    },
  )
  if (isPipeline(pipeline)) return pipeline
  const candidate = Object.keys(named).find(name => isPipeline(named[name])) ?? 'definePipeline({ inputs, run })'
  throw new CommandError('pipeline', `The default export of ${file} must be a pipeline: export default ${candidate}`)
}
