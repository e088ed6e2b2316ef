// Takes the rows from under a key, as in {"data": [ … ]}. The text is rewritten as it streams by into one plain array,
// which is read like any other. Every line end is kept, so that rows are on the lines that they were on.
import { describeValue } from '@twinframe/core/schema/user-value'
import { fileError } from '../bytes/file-error'
import { LIMITS, TOO_DEEP } from '../bytes/limits'
import { bytesOf, textOf } from '../bytes/sequence'
import type { TextInput } from '../text/encoding'

const [QUOTE, BACKSLASH, COMMA, COLON, LINE_FEED, RETURN, SPACE, TAB] = bytesOf('"\\,:\n\r \t')
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = bytesOf('[]{}')

const MAX_KEY_BYTES = 2 ** 12
const MAX_KEYS_SHOWN = 12

const isSpace = (byte: number): boolean => byte === SPACE || byte === LINE_FEED || byte === RETURN || byte === TAB

/** An object on the way to the rows. */
interface Step {
  readonly keys: string[]
  hasWantedKey: boolean
  expecting: 'key' | 'colon' | 'wanted value' | 'other value'
}

/** Follows a path through one document or several. Of what lies off the path, it checks only brackets and quotes. */
class PathWalker {
  private line = 1
  private previous = 0
  private inString = false
  private escaped = false
  private readonly steps: Step[] = []
  /** The brackets that are open inside the last step's current value. */
  private depth = 0
  private key: number[] | undefined
  private rows: 'outside' | 'opened' | 'inside' = 'outside'
  private hasRows = false
  private hasDocument = false

  constructor(
    private readonly file: string,
    private readonly path: readonly string[],
  ) {}

  push(chunk: Uint8Array): Uint8Array {
    // A comma is added only where brackets were dropped, but those may have been in the chunk before.
    const kept = new Uint8Array(chunk.length + 1)
    let size = 0
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]!
      const wasInRows = this.rows !== 'outside'
      if (this.rows === 'opened' && !isSpace(byte) && byte !== CLOSE_ARRAY) {
        if (this.hasRows) kept[size++] = COMMA!
        this.hasRows = true
        this.rows = 'inside'
      }
      if (this.inString) this.takeInString(byte)
      else if (this.depth > 0) this.takeInValue(byte)
      else if (!isSpace(byte)) this.takeOnPath(byte)
      if (byte === RETURN || (byte === LINE_FEED && this.previous !== RETURN)) this.line++
      if ((wasInRows && this.rows !== 'outside') || byte === LINE_FEED || byte === RETURN) kept[size++] = byte
      this.previous = byte
    }
    return kept.subarray(0, size)
  }

  end(): void {
    if (this.steps.length > 0) this.fail('the JSON is cut short, or a bracket or quote is left open')
    if (!this.hasDocument) this.fail(`it is empty, without ${this.describe(this.path.length)}`)
  }

  private takeInString(byte: number): void {
    if (this.key && this.key.length < MAX_KEY_BYTES) this.key.push(byte)
    if (this.escaped) this.escaped = false
    else if (byte === BACKSLASH) this.escaped = true
    else if (byte === QUOTE) {
      this.inString = false
      if (this.key) this.endKey(textOf(Uint8Array.from(this.key)))
    }
  }

  private takeInValue(byte: number): void {
    if (byte === QUOTE) this.inString = true
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.depth++
    else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --this.depth === 0) {
      if (this.rows !== 'outside' && byte !== CLOSE_ARRAY) this.fail('it is not JSON: a brace closes the array of rows')
      this.rows = 'outside'
    }
  }

  private takeOnPath(byte: number): void {
    const step = this.steps.at(-1)
    if (!step || step.expecting === 'wanted value') return this.descend(byte, step)
    if (step.expecting === 'colon') {
      if (byte !== COLON) this.fail('it is not JSON: a colon must follow a key')
      const isWanted = step.keys.at(-1) === this.path[this.steps.length - 1]
      if (isWanted && step.hasWantedKey) this.fail(`it has ${this.describe(this.steps.length)} twice`)
      step.hasWantedKey ||= isWanted
      step.expecting = isWanted ? 'wanted value' : 'other value'
    } else if (byte === CLOSE_OBJECT) this.ascend(step)
    else if (step.expecting === 'key') {
      if (byte !== QUOTE) this.fail('it is not JSON: a key must be in double quotes')
      ;[this.inString, this.key] = [true, [byte]]
    } else if (byte === COMMA) step.expecting = 'key'
    else if (byte === CLOSE_ARRAY) this.fail('it is not JSON: a bracket closes nothing')
    else this.takeInValue(byte)
  }

  private endKey(json: string): void {
    const step = this.steps.at(-1)!
    step.keys.splice(MAX_KEYS_SHOWN)
    try {
      step.keys.push(JSON.parse(json) as string)
    } catch {
      // It was too long to keep, and so is no key of the path.
      step.keys.push('…')
    }
    step.expecting = 'colon'
    this.key = undefined
  }

  private descend(byte: number, from: Step | undefined): void {
    const level = this.steps.length
    if (from) from.expecting = 'other value'
    this.hasDocument = true
    if (level > LIMITS.nesting) this.fail(TOO_DEEP)
    if (level === this.path.length) {
      if (byte !== OPEN_ARRAY) this.fail(`the option path must lead to an array, but ${this.describe(level)} has none`)
      ;[this.rows, this.depth] = ['opened', 1]
    } else if (byte === OPEN_OBJECT) this.steps.push({ keys: [], hasWantedKey: false, expecting: 'key' })
    else this.fail(`the option path needs an object ${from ? `under ${this.describe(level)}` : 'at the top'}`)
  }

  private ascend({ keys, hasWantedKey }: Step): void {
    const others = keys.length === 0 ? 'an empty object' : `the keys ${keys.map(key => describeValue(key)).join(', ')}`
    if (!hasWantedKey)
      this.fail(`the option path names ${this.describe(this.steps.length)}, but in its place the file has ${others}`)
    this.steps.pop()
  }

  private describe(levels: number): string {
    return `the key ${describeValue(this.path.slice(0, levels).join('.'))}`
  }

  private fail(problem: string): never {
    throw fileError(this.file, problem, { line: this.line })
  }
}

/** A file whose text is one array of the rows that each of its documents has at `path`. */
export const underPath = (text: TextInput, path: string | readonly string[]): TextInput => ({
  ...text,
  async *rewrite(chunks) {
    const walker = new PathWalker(text.input.name, typeof path === 'string' ? path.split('.') : path)
    yield bytesOf('[')
    for await (const chunk of chunks) yield walker.push(chunk)
    walker.end()
    yield bytesOf(']')
  },
})
