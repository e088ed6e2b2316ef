import { wellFormed } from '@twinframe/core/schema/encode-scalar'
import { ensure } from '../bytes/file-error'
import { LIMITS } from '../bytes/limits'
import { unescapeText, type XmlHandler } from './xml'

/** Gathers a string from its runs of text, without the phonetic guides that Japanese workbooks put among them. */
export class RichText implements XmlHandler {
  private gathered = ''
  private inText = false
  private inGuide = false

  open(name: string): void {
    if (name === 't') this.inText = !this.inGuide
    else if (name === 'rPh') this.inGuide = true
  }

  text(text: string): void {
    if (this.inText) ensure((this.gathered += text).length <= LIMITS.rowBytes, 'a text in it is too long')
  }

  close(name: string): void {
    if (name === 't') this.inText = false
    else if (name === 'rPh') this.inGuide = false
  }

  /** Ends one string, and begins the next. */
  take(): string {
    const { gathered } = this
    this.gathered = ''
    return gathered.includes('_x') ? wellFormed(unescapeText(gathered)) : gathered
  }
}

const PAGE_STRINGS = 1024
/** Counts a character as one byte, and a string's offset as four. */
const MAX_BYTES = 2 ** 29

/**
 * The strings that a workbook's cells refer to by number. This is all that a read holds of a workbook, so they are joined
 * in pages, which take a fraction of the memory that each would alone.
 */
export class SharedStrings extends RichText {
  private readonly pages: { readonly text: string; readonly ends: Uint32Array }[] = []
  private last: string[] = []
  private bytes = 0

  override close(name: string): void {
    if (name !== 'si') return super.close(name)
    const text = this.take()
    ensure((this.bytes += text.length + 4) <= MAX_BYTES, `its strings take more than ${MAX_BYTES / 2 ** 20} MiB`)
    if (this.last.push(text) < PAGE_STRINGS) return
    let end = 0
    this.pages.push({ text: this.last.join(''), ends: Uint32Array.from(this.last, ({ length }) => (end += length)) })
    this.last = []
  }

  at(index: number): string {
    const [number, place] = [Math.floor(index / PAGE_STRINGS), index % PAGE_STRINGS]
    const page = this.pages[number]
    if (page) return page.text.slice(place === 0 ? 0 : page.ends[place - 1], page.ends[place])
    const text = number === this.pages.length ? this.last[place] : undefined
    ensure(text !== undefined, 'a cell refers to a string that is not there')
    return text
  }
}
