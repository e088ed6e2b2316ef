/** How the command ended. A signal ends it as that signal would. */
export const EXIT = {
  success: { code: 0, meaning: 'success' },
  failedCheck: { code: 1, meaning: 'a check failed, the engines disagree, or two files differ' },
  usage: { code: 2, meaning: 'a mistake on the command line' },
  pipeline: { code: 3, meaning: 'the pipeline does not load, or does not fit its inputs' },
  data: { code: 4, meaning: 'bad data, or an exception in a plain function' },
  resource: { code: 5, meaning: 'a file, a server, the disk or memory is lacking' },
  internal: { code: 70, meaning: 'a fault in twinframe' },
} as const

/** A failure that the command finds itself, rather than one that the library throws. */
export class CommandError extends Error {
  constructor(
    readonly exit: keyof typeof EXIT,
    message: string,
  ) {
    super(message)
  }
}

export const refuseUsage = (message: string): never => {
  throw new CommandError('usage', message)
}

export const cannotPrint = (error: Error): CommandError =>
  new CommandError('resource', `Cannot print the result: ${error.message}`)
