// Sorts the flags of `run` among a job's outputs.
import { shownPath } from '@twinframe/io/bytes/address'
import { CommandError } from '../request/exit-code'
import { PER_OUTPUT, type OutputFlags, type RunFlags } from '../request/request'
import { requireKnown, splitAssignment, valuesFor } from './assignment'

const flagsFrom = (flags: RunFlags, own: (texts?: readonly string[]) => readonly string[] | undefined): OutputFlags => {
  const [output, format, compression, mode] = [flags.output, flags.format, flags.compression, flags.mode].map(texts =>
    own(texts)?.at(-1),
  )
  const columns = own(flags.partitionBy)?.flatMap(names => names.split(','))
  const partitionBy = columns?.length ? columns : undefined
  return { ...flags, output, format, compression, partitionBy, mode } as OutputFlags
}

/** The flags of a pipeline's one output, whose path may well have `=` in it. */
export function soleOutput(flags: RunFlags): OutputFlags {
  const named = [...(flags.format ?? []), ...(flags.mode ?? [])].find(text => text.includes('='))
  if (named) throw new CommandError('usage', `${named} names an output, and only a job's outputs have names`)
  return flagsFrom(flags, texts => texts)
}

/** The flags of each of a job's outputs. Either all of them are given a place, or none is and all are printed. */
export function namedOutputs(flags: RunFlags, names: readonly string[]): Map<string, OutputFlags> {
  for (const text of PER_OUTPUT.flatMap(flag => flags[flag] ?? [])) {
    const [name] = splitAssignment(text, names)
    if (name !== undefined) requireKnown('output', name, names)
  }
  for (const text of flags.output ?? []) {
    const [name, path] = splitAssignment(text, names)
    if (path === '') throw new CommandError('usage', `--output ${text} names no file`)
    if (name === undefined && names.length !== 1) {
      const shown = shownPath(path)
      throw new CommandError('usage', `say which output ${shown} is for: --output <${names.join('|')}>=${shown}`)
    }
  }
  const twice = names.find(name => valuesFor(name, names, flags.output).length > 1)
  if (twice !== undefined) throw new CommandError('usage', `--output gives ${twice} more than one place`)
  const missing = flags.output ? names.filter(name => valuesFor(name, names, flags.output).length === 0) : []
  if (missing.length > 0)
    throw new CommandError('usage', `the job needs ${missing.map(name => `--output ${name}=<file>`).join(' ')}`)
  return new Map(names.map(name => [name, flagsFrom(flags, texts => valuesFor(name, names, texts))]))
}
