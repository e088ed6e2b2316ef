// Turns a user's module and the command's flags into a dataset on an engine.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { Pipeline } from '@twinframe/core/dataset/pipeline'
import { from } from '@twinframe/core/dataset/sources'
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
import type { OutputFlags, PipelineFlags } from '../request/request'
import { requireKnown, splitAssignment } from './assignment'
import { loadPipeline } from './load'
import { decodeParameters } from './parameters'

/** A pipeline, with the files that the command line gives for its inputs. */
export class Job {
  private readonly names: readonly string[]

  private constructor(
    private readonly file: string,
    readonly pipeline: Pipeline,
    private readonly flags: PipelineFlags,
    private readonly context: Context,
  ) {
    this.names = Object.keys(pipeline.inputs)
    for (const { name } of READER_FLAGS) this.checkNames(flags[name])
    this.checkNames(flags.input, '--input')
    this.checkNames(flags.rejects, '--rejects')
  }

  static async load(file: string, flags: PipelineFlags & Pick<OutputFlags, 'output'>, context: Context): Promise<Job> {
    const job = new Job(file, await loadPipeline(file), flags, context)
    const inputs = job.given.map(name => {
      const { paths, flags } = job.filesOf(name)
      return { ...fileUseOf(name, paths, flags), codec: job.pipeline.inputs[name] }
    })
    await refuseClashes(inputs, flags.output, file)
    return job
  }

  /** The inputs that were given a file. */
  get given(): string[] {
    return this.names.filter(name => this.valuesFor(name, this.flags.input).length > 0)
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
    const { pipeline } = this
    const params = this.parameters()
    const inputs = await this.readAll(engine)
    try {
      return await (engine.runModule?.(this.file, { pipeline, inputs, params }) ?? pipeline.run(inputs, params))
    } catch (thrown) {
      throw blameUser('Cannot build the pipeline', thrown)
    }
  }

  private filesOf(name: string): { readonly paths: readonly string[]; readonly flags: ReaderFlags } {
    const flags: ReaderFlags = Object.fromEntries(
      READER_FLAGS.map(flag => [flag.name, this.valuesFor(name, this.flags[flag.name])]),
    )
    return { paths: this.valuesFor(name, this.flags.input), flags }
  }

  /** The values of a flag that are for this input, or for every one. Its own come last, and so prevail. */
  private valuesFor(input: string, texts: readonly string[] = []): string[] {
    const assignments = texts.map(text => splitAssignment(text, this.names))
    return [undefined, input].flatMap(owner => assignments.filter(([name]) => name === owner).map(([, value]) => value))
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
