import { civilFromDays, daysFromCivil, formatDate, parseDate } from '@twinframe/core/schema/calendar'
import { DATE_RANGE } from '@twinframe/core/schema/value'

test("agrees with JavaScript's calendar throughout the years 1 to 9999", () => {
  const disagreements = []
  for (let days = DATE_RANGE.min; days <= DATE_RANGE.max; days += 29) {
    const text = new Date(days * 86_400_000).toISOString().slice(0, 10)
    const { year, month, day } = civilFromDays(days)
    if (formatDate(days) !== text || parseDate(text) !== days || daysFromCivil(year, month, day) !== days)
      disagreements.push(text)
  }
  expect(disagreements).toEqual([])
})

test.each([
  '2025-02-29',
  '1900-02-29',
  '2025-04-31',
  '2025-13-01',
  '2025-00-10',
  '0000-01-01',
  '2025-1-1',
  '2025/01/01',
  '2025-01-0x',
  ' 2025-01-01',
])('does not take %j for a date', text => expect(parseDate(text)).toBeUndefined())
