// The XML of a workbook's parts: a streaming parser for reading them, and the escapes of their text.
import { Parser } from 'htmlparser2'
import { ensure } from '../bytes/file-error'
import { LIMITS, TOO_DEEP } from '../bytes/limits'
import { pause } from '../bytes/pause'

export type Attributes = Readonly<Record<string, string | undefined>>

/** Takes a document's events. Elements are named without their prefix, on which writers differ. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void
  text?(text: string): void
  close?(name: string): void
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1)

/** A part's text, in UTF-8 or UTF-16, with XML's one kind of line end. */
export async function* xmlTextOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined
  let afterReturn = false
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8', {
      fatal: true,
    })
    const text = decoder.decode(chunk, { stream: true })
    const rest = afterReturn && text.startsWith('\n') ? text.slice(1) : text
    afterReturn = text.endsWith('\r')
    yield rest.includes('\r') ? rest.replace(/\r\n?/g, '\n') : rest
  }
}

/** Shows a document to a handler, and yields after each piece. It expands no entities but XML's own. */
export async function* parseXml(pieces: AsyncIterable<string>, handler: XmlHandler): AsyncGenerator<void> {
  let [depth, charactersSinceTag] = [0, 0]
  const parser = new Parser(
    {
      onopentag: (name, attributes) => {
        ensure(++depth <= LIMITS.nesting, TOO_DEEP)
        charactersSinceTag = 0
        handler.open(localName(name), attributes)
      },
      ontext: text => handler.text?.(text),
      onclosetag: name => {
        depth--
        handler.close?.(localName(name))
      },
    },
    { xmlMode: true },
  )
  for await (const piece of pieces) {
    ensure((charactersSinceTag += piece.length) <= LIMITS.rowBytes, 'a text in it is too long')
    parser.write(piece)
    yield
    await pause()
  }
  ensure(depth === 0, 'its XML is cut short')
}

/** Excel spells a character that XML cannot hold as `_x001B_`. */
export const unescapeText = (text: string): string =>
  text.includes('_x') ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16))) : text

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
}

// eslint-disable-next-line no-control-regex
const ESCAPED = /[&<>"\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\dA-Fa-f]{4})/g

export const escapeText = (text: string): string =>
  text.replace(
    ESCAPED,
    mark => ENTITIES[mark] ?? `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  )

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
export const SPREADSHEET_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main'
