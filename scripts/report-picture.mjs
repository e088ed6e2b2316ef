// Takes the README's picture, from the report that `npm run example:warehouse` has written.
// CHROMIUM is the path of a Chromium, if that is not /usr/bin/chromium.
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright-core'

const REPORT = new URL('../examples/warehouse/out/run.html', import.meta.url)
const PICTURE = new URL('../docs/report.png', import.meta.url)

/** The page is one long column. This puts its graph beside its tables, and leaves out what follows the graph. */
const TWO_COLUMNS = `
  body { max-width: none; padding: 16px 24px; columns: 2; column-gap: 24px }
  h2:has(+ .card > svg) { break-before: column }
  .card:has(> svg) ~ * { display: none }`

const executablePath = process.env.CHROMIUM ?? '/usr/bin/chromium'
const browser = await chromium.launch({ executablePath })
try {
  const page = await browser.newPage({ viewport: { width: 1500, height: 800 }, bypassCSP: true })
  await page.goto(REPORT.href)
  await page.addStyleTag({ content: TWO_COLUMNS })
  await page.screenshot({
    path: fileURLToPath(PICTURE),
    clip: { x: 0, y: 0, width: 1500, height: 1004 },
    fullPage: true,
  })
} finally {
  await browser.close()
}
