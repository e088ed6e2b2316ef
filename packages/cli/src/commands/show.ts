import { readFile } from '@twinframe/io/datasets/read'
import { refuseClashes } from '../files/clashes'
import type { Context } from '../request/context'
import { withEngines } from '../pipeline/engines'
import { fileUseOf, readingOf } from '../files/reading'
import type { Flags } from '../request/request'
import { inputTableAt, readTable } from '../files/tables'
import { destinationOf } from '../files/writing'

export async function show(files: readonly string[], flags: Flags['show'], context: Context): Promise<void> {
  const destination = await destinationOf(flags, context)
  await refuseClashes([fileUseOf(files[0]!, files, flags)], [flags.output])
  const table = inputTableAt(files)
  if (table)
    return withEngines({}, context, async ([engine]) =>
      destination.deliver(await readTable(engine, table, flags, context)),
    )
  const { source, options } = await readingOf(files, flags, context)
  await withEngines({}, context, async ([engine]) => destination.deliver(await readFile(engine, source, options)))
}
