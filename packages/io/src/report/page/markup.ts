// HTML in which users' text can only ever be text: the `markup` tag escapes whatever it did not make itself.
import { describeCount } from '@twinframe/core/counts'
import { printable } from '@twinframe/core/printable'

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[]

const sourceOf = (content: Content): string => {
  if (content instanceof Markup) return content.source
  if (Array.isArray(content)) return content.map(sourceOf).join('')
  if (content === false || content === null || content === undefined) return ''
  return printable(String(content), '\n').replace(/[&<>"']/g, mark => `&#${mark.charCodeAt(0)};`)
}

export const markup = (parts: TemplateStringsArray, ...contents: readonly Content[]): Markup =>
  new Markup(parts.reduce((source, part, index) => source + sourceOf(contents[index - 1]) + part))

/** A count, or a dash if it is not known. */
export const figure = (count: number | null): string => (count === null ? '–' : describeCount(count))

/** How many times a step multiplied its rows. Even one row too many must not read as ×1. */
export const times = (factor: number): string =>
  factor < 1.005 ? '>1×' : `${factor.toLocaleString('en', { maximumFractionDigits: 2 })}×`
