import type { NodeWritable } from '@twinframe/io/bytes/output'
import { fstatSync, writeFileSync } from 'node:fs'
import { cannotPrint } from '../request/exit-code'
import { FORWARDS_OUTPUT } from '../request/request'

export const STANDARD_OUTPUT = 1

interface Printing {
  readonly printsToTerminal: boolean
  readonly isCommitting: () => boolean
  /** Told when a reader such as `head` closes the pipe, unless there is a commit to finish. */
  readonly onClosed: () => void
}

/** Whether standard output is a file or a device, which can be full, and takes its bytes without waiting for a reader. */
function isStorage(): boolean {
  const stats = fstatSync(STANDARD_OUTPUT)
  return stats.isFile() || stats.isCharacterDevice()
}

/** Standard output as the command's thread writes data to it, with the same failures on every runtime. */
export function standardOutput({ printsToTerminal, isCommitting, onClosed }: Printing): NodeWritable {
  let isClosed = false
  const failureFor = (error: NodeJS.ErrnoException): Error | undefined => {
    if (error.code !== 'EPIPE') return cannotPrint(error)
    isClosed = true
    if (isCommitting()) return undefined
    onClosed()
    return error
  }
  // Only a thread that prints for itself is told of a failure.
  process.stdout.on('error', failureFor)
  return {
    write(chunk, done) {
      if (isClosed) return done()
      const settle = (error?: Error | null): void => done(error && failureFor(error))
      try {
        // The main thread would learn of a full disk only when a job had gone on to commit its other outputs.
        const isDirect = FORWARDS_OUTPUT && isCommitting() && !printsToTerminal && isStorage()
        if (!isDirect) return process.stdout.write(chunk, settle)
        writeFileSync(STANDARD_OUTPUT, chunk)
      } catch (error) {
        return settle(error as Error)
      }
      return done()
    },
  }
}
