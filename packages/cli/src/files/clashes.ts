import { findPlace, isSameFile } from '@twinframe/io/bytes/place'
import { findClash, type FileUse, type Reserved } from '@twinframe/io/table/clashes'
import { CommandError } from '../request/exit-code'
import { STANDARD_STREAM } from '../request/request'

/**
 * Refuses a command line on which one file would take another's place. It is called before any input is opened, since
 * the array engine reads at once. The output may be an input, which is then replaced when the result is whole.
 */
export async function refuseClashes(
  inputs: readonly FileUse[],
  outputs: readonly (string | undefined)[] = [undefined],
  pipeline?: string,
): Promise<void> {
  const isFile = (output: string | undefined): boolean => output !== undefined && output !== STANDARD_STREAM
  for (const output of outputs.filter(isFile))
    if (isSameFile(await findPlace(output), await findPlace(pipeline)))
      throw new CommandError('usage', `the output ${output} is the pipeline's own file. Give --output another path.`)
  const clash = await findClash(inputs, [
    [pipeline, "the pipeline's own file"],
    ...outputs.map((output): Reserved =>
      isFile(output) ? [output, 'the output'] : ['/dev/stdout', 'standard output'],
    ),
  ])
  if (clash) throw new CommandError('usage', clash)
}
