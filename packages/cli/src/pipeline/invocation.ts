// Turns a user's module and the command's flags into a dataset on an engine.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { Pipeline } from '@twinframe/core/dataset/pipeline'
import { from } from '@twinframe/core/dataset/sources'
import { asPipeline, encodedParams, isJob, withArguments, type Job, type JobRun } from '@twinframe/core/jobs/job'
import { planningEngine } from '@twinframe/core/modules/program'
import { shownPath } from '@twinframe/io/bytes/address'
import { readFile } from '@twinframe/io/datasets/read'
import type { URIS } from 'fp-ts/HKT'
import { refuseClashes } from '../files/clashes'
import type { Context } from '../request/context'
import type { Engine } from './engines'
import { CommandError } from '../request/exit-code'
import { blameUser } from '../request/failure'
import { READER_FLAGS, type ReaderFlags } from '../request/reader-flags'
import { fileUseOf, readingOf } from '../files/reading'
import { inputTableAt, readTable } from '../files/tables'
import type { PipelineFlags } from '../request/request'
import { requireKnown, splitAssignment, valuesFor } from './assignment'
import { loadPipeline } from './load'
import { decodeParameters } from './parameters'

/** What a pipeline's one output is called, where it is treated as a job's. */
export const RESULT = 'result'

/** A pipeline or a job, with the files that the command line gives for its inputs. */
export class Invocation {
  /** For a job, one pipeline that has all its steps. */
  readonly pipeline: Pipeline
  private readonly names: readonly string[]

  private constructor(
    private readonly file: string,
    readonly definition: Pipeline | Job,
    private readonly flags: PipelineFlags,
    private readonly context: Context,
  ) {
    this.pipeline = isJob(definition) ? asPipeline(definition) : definition
    this.names = Object.keys(definition.inputs)
    for (const { name } of READER_FLAGS) this.checkNames(flags[name])
    this.checkNames(flags.input, '--input')
    this.checkNames(flags.rejects, '--rejects')
  }

  /** `outputsOf` gives the paths that the command will write, with undefined for standard output. */
  static async load(
    file: string,
    flags: PipelineFlags,
    context: Context,
    outputsOf = (_: Invocation): readonly (string | undefined)[] => [undefined],
  ): Promise<Invocation> {
    const invocation = new Invocation(file, await loadPipeline(file), flags, context)
    const inputs = invocation.given.map(name => {
      const { paths, flags } = invocation.filesOf(name)
      return { ...fileUseOf(name, paths, flags), codec: invocation.pipeline.inputs[name] }
    })
    await refuseClashes(inputs, outputsOf(invocation), file)
    return invocation
  }

  /** A job's outputs are named by building it, here on inputs that have no rows. A pipeline's one output has no name. */
  outputNames(): string[] | undefined {
    const { definition } = this
    if (!isJob(definition)) return undefined
    const inputs = Object.entries(definition.inputs).map(([name, codec]) => [name, from(planningEngine, codec, [])])
    const params = this.parameters()
    try {
      return Object.keys(definition.run(Object.fromEntries(inputs), params).outputs)
    } catch (thrown) {
      throw blameUser('Cannot build the job', thrown)
    }
  }

  /** The inputs that were given a file. */
  get given(): string[] {
    return this.names.filter(name => valuesFor(name, this.names, this.flags.input).length > 0)
  }

  requireEveryInput(): void {
    const missing = this.names.filter(name => !this.given.includes(name))
    if (missing.length === 0) return
    throw new CommandError('usage', `the pipeline needs ${missing.map(name => `--input ${name}=<file>`).join(' ')}`)
  }

  /** An input's rows. One that was given no file has none. */
  async read(engine: Engine, name: string): Promise<Dataset<URIS, unknown>> {
    const schema = this.pipeline.inputs[name]!
    const { paths, flags } = this.filesOf(name)
    if (paths.length === 0) return from(engine, schema, [])
    const table = inputTableAt(paths)
    if (table) return readTable(engine, table, flags, this.context, schema)
    const { source, options } = await readingOf(paths, flags, this.context)
    return readFile(engine, source, { ...options, schema })
  }

  async readAll(engine: Engine): Promise<Record<string, Dataset<URIS, unknown>>> {
    const inputs = []
    for (const name of this.names) inputs.push([name, await this.read(engine, name)])
    return Object.fromEntries(inputs)
  }

  parameters(): unknown {
    return decodeParameters(this.pipeline, this.flags.param)
  }

  /** The pipeline's result on an engine, which has yet to be run. */
  async build(engine: Engine): Promise<Dataset<URIS, unknown>> {
    return (await this.buildWith(this.pipeline, engine)).result
  }

  /** The outputs and the checks on an engine. A pipeline is a job with one output. */
  async buildAll(engine: Engine): Promise<JobRun<URIS>> {
    const { definition } = this
    if (isJob(definition)) {
      let built: JobRun<URIS>
      await this.buildWith(
        asPipeline(definition, run => (built = run)),
        engine,
      )
      return built!
    }
    const { result, inputs, params } = await this.buildWith(definition, engine)
    return withArguments({ outputs: { [RESULT]: result } }, { inputs, params: encodedParams(definition, params) })
  }

  private async buildWith(pipeline: Pipeline, engine: Engine) {
    const params = this.parameters()
    const inputs = await this.readAll(engine)
    try {
      const result = await (engine.runModule?.(this.file, { pipeline, inputs, params }) ?? pipeline.run(inputs, params))
      return { result, inputs, params }
    } catch (thrown) {
      throw blameUser('Cannot build the pipeline', thrown)
    }
  }

  private filesOf(name: string): { readonly paths: readonly string[]; readonly flags: ReaderFlags } {
    const flags: ReaderFlags = Object.fromEntries(
      READER_FLAGS.map(flag => [flag.name, valuesFor(name, this.names, this.flags[flag.name])]),
    )
    return { paths: valuesFor(name, this.names, this.flags.input), flags }
  }

  /** A file belongs to one input, so with `fileFlag` the name may be left out only if there is no other. */
  private checkNames(texts: readonly string[] = [], fileFlag?: string): void {
    for (const text of texts) {
      const [name, value] = splitAssignment(text, this.names)
      if (name !== undefined) requireKnown('input', name, this.names)
      if (!fileFlag) continue
      if (value === '') throw new CommandError('usage', `${fileFlag} ${text} names no file`)
      if (name === undefined && this.names.length !== 1) {
        const [choices, shown] = [this.names.join('|'), shownPath(value)]
        throw new CommandError('usage', `say which input ${shown} is for: ${fileFlag} <${choices}>=${shown}`)
      }
    }
  }
}
