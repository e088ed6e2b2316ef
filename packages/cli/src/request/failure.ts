import { DataError, PipelineError, ResourceError } from '@twinframe/core/errors'
import { thrownAt } from '@twinframe/core/expression/site'
import { describeCause } from '@twinframe/core/schema/misfit'
import { sep } from 'node:path'
import { withoutDatabaseUrls } from './database-urls'
import { CommandError, EXIT } from './exit-code'
import { namingFlags } from './reader-flags'

/** An exception from the user's own code, as one message with the line that threw it. */
export function blameUser(doing: string, thrown: unknown): Error {
  if (thrown instanceof PipelineError || thrown instanceof CommandError) return thrown
  const place = thrownAt(thrown)
  const [message] = describeCause(thrown).split('\nRequire stack:')
  return new CommandError('pipeline', `${doing}: ${message!.replace(/\s*\n\s*/g, ' ')}${place ? ` (${place})` : ''}`)
}

const exitOf = (thrown: unknown): keyof typeof EXIT => {
  if (thrown instanceof CommandError) return thrown.exit
  if (thrown instanceof PipelineError && thrown.name === 'QualityError') return 'failedCheck'
  if (thrown instanceof DataError) return 'data'
  if (thrown instanceof ResourceError) return 'resource'
  return thrown instanceof PipelineError ? 'pipeline' : 'internal'
}

/** A message of the library's, with flags for its options and with the user's files named from where they stand. */
export const inUsersTerms = (message: string): string => namingFlags(message).replaceAll(`(${process.cwd()}${sep}`, '(')

/** Only a fault of twinframe's own is shown with a stack trace. */
export function describeFailure(thrown: unknown): { readonly code: number; readonly message: string } {
  const exit = exitOf(thrown)
  const trace = exit === 'internal' ? (thrown as Error | undefined)?.stack : undefined
  return { code: EXIT[exit].code, message: withoutDatabaseUrls(trace ?? inUsersTerms(describeCause(thrown))) }
}
