// As much of XML as S3's replies need: elements that are never nested in their like, and that hold plain text.

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

/** The contents of each element of a name. */
export const elementsIn = (xml: string, name: string): string[] =>
  Array.from(xml.matchAll(new RegExp(`<${name}(?:\\s[^>]*)?>(.*?)</${name}>`, 'gs')), match => match[1]!)

/** The text of the first element of a name. */
export const textIn = (xml: string, name: string): string | undefined =>
  elementsIn(xml, name)[0]?.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (entity, code?: string, word?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[word!] ?? entity),
  )

export const element = (name: string, text: string | number): string =>
  `<${name}>${String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</${name}>`
