import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createServer, type OutgoingHttpHeaders } from 'node:http'
import type { AddressInfo } from 'node:net'
import { basename, delimiter, extname, join, resolve } from 'node:path'
import { chromium, type Browser } from 'playwright-core'

export const ROOT = resolve(__dirname, '../..')

export const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' }
export const STRICT = { 'Content-Security-Policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" }

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
}

function launchChromium(): Promise<Browser> {
  const candidates = process.env.PATH!.split(delimiter).map(folder => join(folder, 'chromium'))
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync)
  if (!executablePath) throw new Error('Put chromium on the PATH, or the path of a Chromium in CHROMIUM.')
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
}

/** Builds a page with Vite, with no configuration, and gives the way to open it under any response headers. */
export function site(source: string) {
  const built = join(ROOT, '.cache/browser', basename(source))
  let headers: OutgoingHttpHeaders = {}
  let browser: Browser
  const server = createServer(({ url }, response) => {
    const { pathname } = new URL(url!, 'http://localhost')
    const file = join(built, pathname === '/' ? 'index.html' : pathname)
    if (!existsSync(file)) return void response.writeHead(404).end()
    response.writeHead(200, { ...headers, 'Content-Type': MEDIA_TYPES[extname(file)] }).end(readFileSync(file))
  })

  beforeAll(async () => {
    const vite = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', source, '--outDir', built, '--emptyOutDir']
    const env = { ...process.env, NODE_ENV: 'production' }
    const { status, stdout, stderr } = spawnSync(process.execPath, vite, { cwd: ROOT, env, encoding: 'utf8' })
    // Vite says "externalized" of a Node module that it has had to leave out.
    if (status !== 0 || `${stdout}${stderr}`.includes('externalized')) throw new Error(stdout + stderr)
    await new Promise<void>(listening => server.listen(0, '127.0.0.1', listening))
    browser = await launchChromium()
  })
  afterAll(async () => {
    await browser?.close()
    server.close()
  })

  return async (given: OutgoingHttpHeaders) => {
    headers = given
    const page = await browser.newPage()
    const uncaught: string[] = []
    page.on('pageerror', error => uncaught.push(error.message))
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`)
    return { page, uncaught }
  }
}
