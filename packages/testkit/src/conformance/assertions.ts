import { describeCause } from '@twinframe/core/schema/misfit'
import { toCode } from '../rows/code'

const spell = (value: unknown): string => toCode(value, 'fields')

export const assertSame = (actual: unknown, expected: unknown): void => {
  const [got, wanted] = [spell(actual), spell(expected)]
  if (got !== wanted) throw new Error(`Expected ${wanted}\n but got ${got}`)
}

const ROWS_SHOWN = 12

export const assertSameRows = (actual: readonly unknown[], expected: readonly unknown[], ordered: boolean): void => {
  const spelt = (rows: readonly unknown[]): string[] => (ordered ? rows.map(spell) : rows.map(spell).sort())
  const [got, wanted] = [spelt(actual), spelt(expected)]
  const first = (got.length > wanted.length ? got : wanted).findIndex((_, row) => got[row] !== wanted[row])
  if (first === -1) return
  const start = Math.max(0, first - 2)
  const excerpt = (rows: readonly string[]): string =>
    [`${rows.length} rows`, ...rows.slice(start, start + ROWS_SHOWN).map((row, at) => `  ${start + at}: ${row}`)].join(
      '\n',
    )
  const order = ordered ? '' : ', once both are sorted'
  throw new Error(`The rows first differ at ${first}${order}.\nExpected ${excerpt(wanted)}\nbut got ${excerpt(got)}`)
}

export const assertFailure = async <Failure extends Error>(
  act: () => unknown,
  kind: new (...details: never[]) => Failure,
  message: RegExp,
): Promise<Failure> => {
  try {
    await act()
  } catch (thrown) {
    if (thrown instanceof kind && message.test(thrown.message)) return thrown
    const found = `${(thrown as Error | undefined)?.name}: ${describeCause(thrown)}`
    throw new Error(`Expected a ${kind.name} that matches ${message}, but got ${found}`, { cause: thrown })
  }
  throw new Error(`Expected a ${kind.name} that matches ${message}, but nothing was thrown`)
}
