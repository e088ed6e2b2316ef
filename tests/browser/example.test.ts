import type { Page } from 'playwright-core'
import { site, STRICT } from './site'

const open = site('examples/browser')

async function drop(page: Page, text: string) {
  const dataTransfer = await page.evaluateHandle(contents => {
    const transfer = new DataTransfer()
    transfer.items.add(new File([contents], 'sales.csv'))
    return transfer
  }, text)
  await page.dispatchEvent('#drop', 'drop', { dataTransfer })
}

test('a dropped CSV gives a table and a chart', async () => {
  const { page, uncaught } = await open(STRICT)
  await drop(page, 'shop;amount\n<b>North</b>;1,5\nSouth;10\n<b>North</b>;3,5\n')
  await page.getByText('Rows by shop').waitFor()
  await page.selectOption('#measure', 'amount')
  await page.getByText('Sum of amount by shop').waitFor()

  expect(await page.locator('tbody tr').allInnerTexts()).toEqual(['South\t1\t10\t10', '<b>North</b>\t2\t5\t2.5'])
  const [longest, half] = await page.locator('#chart i').evaluateAll(bars => bars.map(bar => bar.clientWidth))
  expect(half! / longest!).toBeCloseTo(0.5, 1)
  expect(uncaught).toEqual([])
})

test('a broken file gives a message, and the next file is read', async () => {
  const { page } = await open(STRICT)
  await drop(page, 'shop,amount\n"North,1\n')
  expect(await page.getByRole('alert').innerText()).toContain('sales.csv, line 2')
  await drop(page, 'shop,amount\nNorth,1\n')
  await page.getByText('Rows by shop').waitFor()
  expect(await page.getByRole('alert').count()).toBe(0)
})
