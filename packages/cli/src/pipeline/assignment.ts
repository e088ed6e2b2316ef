import { CommandError } from '../request/exit-code'

/** The name and the value of `name=value`. A name is a word, or one of those known; any other text is all value. */
export function splitAssignment(text: string, known: readonly string[]): [name: string | undefined, value: string] {
  const name = known.find(candidate => text.startsWith(`${candidate}=`)) ?? /^[\w-]+(?==)/.exec(text)?.[0]
  return name === undefined ? [undefined, text] : [name, text.slice(name.length + 1)]
}

/** The values of a flag that are for one of some names, or for every one. Its own come last, and so prevail. */
export function valuesFor(owner: string, names: readonly string[], texts: readonly string[] = []): string[] {
  const assignments = texts.map(text => splitAssignment(text, names))
  return [undefined, owner].flatMap(each => assignments.filter(([name]) => name === each).map(([, value]) => value))
}

export function requireKnown(noun: 'input' | 'output' | 'parameter', name: string, known: readonly string[]): void {
  if (known.includes(name)) return
  const existing = known.length === 0 ? 'none' : known.join(', ')
  throw new CommandError('usage', `the pipeline has no ${noun} "${name}"; it has ${existing}`)
}
