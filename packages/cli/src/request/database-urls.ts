/** A message that repeats a word of the command line must not show the password in a database's URL. */
export const withoutDatabaseUrls = (message: string): string =>
  message.replace(/(postgres(?:ql)?:\/+)(?=[^\s/])(?:.*@)?\S*/gi, '$1…')
