// What a column's name says of its values. The words are English, with the commonest German, French and Spanish ones.

/** `orderID`, `Order ID` and `order_id` all have the words `order` and `id`. */
const wordsOf = (name: string): string[] =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|[#%\p{Sc}]/gu) ?? []

const lastWordOf = (name: string): string => wordsOf(name).at(-1) ?? ''

/** A test of whether a name has one of some words, which are regular expressions with spaces between them. */
function hasWord(words: string): (name: string) => boolean {
  const pattern = new RegExp(`^(${words.trim().split(/\s+/).join('|')})s?$`, 'u')
  return name => wordsOf(name).some(word => pattern.test(word))
}

const hasIdentifierWord = hasWord(`
  id (order|customer|user|product|item|store|row|transaction)id uuid guid key code .*nr .*nummer ref reference index
  sku ean isbn iban ssn serial phone tel mobile fax zip(code)? postcode postal plz fips`)

/** `Order No` and `Invoice #` name something, where `No of guests` counts it. */
export const isIdentifier = (name: string): boolean =>
  hasIdentifierWord(name) || /^(no|num|number|#)$/.test(lastWordOf(name))

export const isCalendarPart = hasWord('year yr quarter month week weekday day hour date time jahr monat année mois año')

/** Under these names, a number says where or which, and not how much. In the plural, as `orders`, it would count. */
export const isPointer = (name: string): boolean =>
  /^(lat|latitude|lon|lng|long|longitude|rank|version|account|customer|user|employee|store|order|invoice|parent)$/.test(
    lastWordOf(name),
  )

export const isMoney = hasWord(`
  amount amt revenue sale total gross turnover spend \\p{Sc} usd eur gbp .*betrag .*umsatz summe montant importe monto`)

export const isQuantity = hasWord(`
  profit cost income value balance payment fee quantity qty unit count volume people population death menge cantidad`)

/** Values that make no sense when they are added up. */
export const isLevel = hasWord(`
  price rate ratio percent(age)? pct % per avg average mean median score rating salary age .*preis prix precio`)

export const isCategory = hasWord(`
  category region country state department segment channel type kind genre status species group origin kategorie`)
