import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { NodeWritable } from '@twinframe/io/bytes/output'
import type { Readable } from 'node:stream'

/** A command's way to its user. Control characters in what it prints are escaped. */
export interface Context {
  /** For every reader and action. */
  readonly watch: Required<RunOptions>
  readonly printsToTerminal: boolean
  /** Standard output, for data, which is not escaped. */
  readonly output: NodeWritable
  readonly print: (text: string) => void
  /** Prints to standard error. */
  readonly printAside: (text: string) => void
  readonly warn: (message: string) => void
  /**
   * To be awaited before the first output is put in place. It rejects if the command has been told to stop. Otherwise the
   * command is left to finish from then on.
   */
  readonly beforeCommit: () => Promise<void>
  /** Standard input, which can be taken once. */
  readonly takeInput: () => Readable
}
