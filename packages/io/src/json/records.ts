// Cuts a JSON file's text into the text of each row, whichever layout the file has, without parsing the rows.
import type { Watch } from '../bytes/input'
import { pause } from '../bytes/pause'
import { isContinuationByte, textOf } from '../bytes/sequence'
import { fileError } from '../bytes/file-error'
import { LIMITS, ROW_TOO_LONG } from '../bytes/limits'
import { textChunks, type TextInput } from '../text/encoding'

/** One row's JSON. */
export interface JsonRecord {
  readonly text: string
  readonly line: number
}

/** A value on each line; the elements of one array; or values one after another, each over any number of lines. */
export type JsonLayout = 'lines' | 'array' | 'values'

/** Takes a file's text piece by piece, and gives the records that each piece completes. */
interface Splitter {
  /** The line that the next text begins on. */
  line: number
  /** Whether the text so far has ended with a row, so that whole rows can be passed over. */
  readonly isBetweenRows: boolean
  push(text: string): JsonRecord[]
  end(): JsonRecord[]
}

type Fail = (problem: string, line: number) => never

class LineSplitter implements Splitter {
  line = 1
  private pending = ''
  private afterReturn = false

  constructor(private readonly fail: Fail) {}

  get isBetweenRows(): boolean {
    return this.pending === '' && !this.afterReturn
  }

  push(piece: string): JsonRecord[] {
    const text = this.afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece
    this.afterReturn = piece.endsWith('\r')
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n')
    lines[0] = this.pending + lines[0]
    if (lines[0].length > LIMITS.rowBytes) this.fail(ROW_TOO_LONG, this.line)
    this.pending = lines.pop()!
    return lines.map(text => ({ text, line: this.line++ })).filter(({ text }) => text.trim() !== '')
  }

  end(): JsonRecord[] {
    return this.push('\r')
  }
}

const [QUOTE, BACKSLASH, COMMA, LINE_FEED, RETURN, SPACE, TAB] = Array.from('"\\,\n\r \t', mark => mark.charCodeAt(0))
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Array.from('[]{}', mark => mark.charCodeAt(0))

const isSpace = (code: number): boolean => code === SPACE || code === LINE_FEED || code === RETURN || code === TAB

/** Finds where each value ends by its brackets and quotes alone, and leaves the rest to `JSON.parse`. */
class ValueSplitter implements Splitter {
  line = 1
  private expecting: 'array' | 'first' | 'value' | 'comma' | 'nothing'
  private record: { text: string; readonly line: number } | undefined
  private depth = 0
  private inString = false
  private escaped = false
  private previous = 0

  constructor(
    private readonly inArray: boolean,
    private readonly fail: Fail,
  ) {
    this.expecting = inArray ? 'array' : 'value'
  }

  get isBetweenRows(): boolean {
    return !this.record && this.previous !== RETURN && (!this.inArray || this.expecting === 'comma')
  }

  push(text: string): JsonRecord[] {
    const records: JsonRecord[] = []
    let start = 0
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (this.record && this.endsBefore(code)) {
        records.push({ text: this.record.text + text.slice(start, at), line: this.record.line })
        this.record = undefined
      }
      if (!this.record && !isSpace(code) && this.startsValue(code)) {
        this.record = { text: '', line: this.line }
        start = at
      }
      if (this.record) this.track(code)
      if (code === RETURN || (code === LINE_FEED && this.previous !== RETURN)) this.line++
      this.previous = code
    }
    if (this.record && (this.record.text += text.slice(start)).length > LIMITS.rowBytes)
      this.fail(ROW_TOO_LONG, this.record.line)
    if (this.record && this.isClosed) {
      records.push(this.record)
      this.record = undefined
    }
    return records
  }

  end(): JsonRecord[] {
    const last = this.push(' ')
    if (this.record || (this.inArray && this.expecting !== 'nothing'))
      this.fail('the JSON is cut short, or a bracket or quote is left open', this.record?.line ?? this.line)
    return last
  }

  private get isClosed(): boolean {
    const { depth, inString, previous } = this
    return depth === 0 && !inString && (previous === CLOSE_OBJECT || previous === CLOSE_ARRAY || previous === QUOTE)
  }

  private endsBefore(code: number): boolean {
    if (this.depth > 0 || this.inString) return false
    return this.isClosed || isSpace(code) || code === COMMA || code === CLOSE_ARRAY
  }

  /** Takes a character between values, and says whether it begins one. */
  private startsValue(code: number): boolean {
    if (!this.inArray) return true
    const { expecting } = this
    if (expecting === 'array' && code === OPEN_ARRAY) this.expecting = 'first'
    else if (expecting === 'comma' && code === COMMA) this.expecting = 'value'
    else if ((expecting === 'first' || expecting === 'comma') && code === CLOSE_ARRAY) this.expecting = 'nothing'
    else if ((expecting === 'first' || expecting === 'value') && code !== COMMA && code !== CLOSE_ARRAY)
      this.expecting = 'comma'
    else {
      const wanted = { array: 'an array', first: 'a value', value: 'a value', comma: 'a comma', nothing: 'the end' }
      this.fail(`it is not JSON: expected ${wanted[expecting]}, but found ${String.fromCharCode(code)}`, this.line)
    }
    return this.expecting === 'comma'
  }

  private track(code: number): void {
    if (this.escaped) this.escaped = false
    else if (code === QUOTE) this.inString = !this.inString
    else if (this.inString) this.escaped = code === BACKSLASH
    else if (code === OPEN_ARRAY || code === OPEN_OBJECT) this.depth++
    else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) this.depth = Math.max(0, this.depth - 1)
  }
}

export const splitterFor = ({ input }: TextInput, layout: JsonLayout): Splitter => {
  const fail: Fail = (problem, line) => {
    throw fileError(input.name, problem, { line })
  }
  return layout === 'lines' ? new LineSplitter(fail) : new ValueSplitter(layout === 'array', fail)
}

/** Parsing and converting this much text takes a few milliseconds. */
const PIECE_BYTES = 2 ** 17

/** The records that some more of a file's text completes, a few at a time. */
export async function* recordsIn(bytes: Uint8Array, splitter: Splitter): AsyncGenerator<JsonRecord[]> {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    for (end = start + PIECE_BYTES; isContinuationByte(bytes[end]);) end++
    // A browser's decoder refuses shared memory.
    yield splitter.push(textOf(new Uint8Array(bytes.subarray(start, end))))
    await pause()
  }
}

/** A file's records, some at a time. */
export async function* recordsOf(text: TextInput, layout: JsonLayout, watch: Watch): AsyncGenerator<JsonRecord[]> {
  const splitter = splitterFor(text, layout)
  for await (const chunk of textChunks(text, watch)) yield* recordsIn(chunk, splitter)
  yield splitter.end()
}
