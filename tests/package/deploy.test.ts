import { spawn } from 'node:child_process'
import { cpSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { emptyFolder, environment, projectWith, shell, tarball, write } from './projects'

const TOOLS = 'esbuild@0.28 webpack@5 next@16 react@19 react-dom@19 bun@1 deno@2 workerd@1'

let project: string
beforeAll(() => {
  project = projectWith('deployed', `"${tarball()}" ${TOOLS}`)
  cpSync(join(__dirname, 'deployed'), project, { recursive: true })
})

const tool = (name: string): string => join(project, 'node_modules/.bin', name)

async function freePort(): Promise<number> {
  const server = createServer()
  await new Promise<void>(resolve => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address() as AddressInfo
  await new Promise(resolve => server.close(resolve))
  return port
}

type Ask = (path: string, body?: string) => Promise<string>

/** Starts a server that listens on a port of loopback, and ends it when `use` is done. */
async function serving(cwd: string, [command, ...operands]: string[], port: number, use: (ask: Ask) => Promise<void>) {
  const env = { ...environment, PORT: String(port), HOSTNAME: '127.0.0.1' }
  const server = spawn(command!, operands, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] })
  let log = ''
  server.stderr.on('data', text => (log += text))
  const ask: Ask = async (path, body) => {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, { method: body ? 'POST' : 'GET', body }).catch(error => {
      if (server.exitCode !== null || error.cause?.code !== 'ECONNREFUSED') throw new Error(log, { cause: error })
    })
    if (!reply) return sleep(100).then(() => ask(path, body))
    return reply.ok ? reply.text() : log
  }
  try {
    await use(ask)
  } finally {
    server.kill('SIGKILL')
  }
}

describe('one file, with no node_modules', () => {
  test.each([
    ['main.cjs', '--format=cjs'],
    ['main.mjs', '--format=esm --minify'],
    ['main.cjs', '--format=cjs --conditions=production'],
    ['main.mjs', '--format=esm --conditions=production'],
  ])('%s from esbuild %s', (file, flags) => {
    const out = emptyFolder()
    shell(project, `${tool('esbuild')} main.mjs --bundle --platform=node ${flags} --outfile=${out}/${file}`)
    expect(shell(out, `node ${file}`)).toBe('done\n')
  })

  test('from webpack', () => {
    const out = emptyFolder()
    write(project, {
      'webpack.cjs': `require('webpack')(
        { mode: 'production', target: 'node', entry: './main.mjs', output: { path: '${out}' } },
        (error, stats) => console.log(error ?? stats.toString('errors-warnings')),
      )`,
    })
    expect(shell(project, 'node webpack.cjs').trim()).toBe('')
    expect(shell(out, 'node main.js')).toBe('done\n')
  })

  test.each(['node', 'bun'])('from bun build, on %s', target => {
    const out = emptyFolder()
    shell(project, `${tool('bun')} build main.mjs --target=${target} --outfile=${out}/main.mjs`)
    expect(shell(out, `${target === 'bun' ? `${tool('bun')} --no-install` : 'node'} main.mjs`)).toBe('done\n')
  })
})

test('a Next.js route, in a standalone build', async () => {
  write(project, { 'next.config.mjs': "export default { output: 'standalone' }" })
  write(join(project, 'app/run'), {
    'route.js': `import { serve } from '../../server.mjs'
      export const dynamic = 'force-dynamic'
      export const GET = async () => new Response(await serve())`,
  })
  shell(project, `${tool('next')} build`)
  const out = emptyFolder()
  cpSync(join(project, '.next/standalone'), out, { recursive: true, filter: path => !path.endsWith('/twinframe') })
  await serving(out, ['node', 'server.js'], await freePort(), async ask => expect(await ask('/run')).toBe('done'))
})

describe("Cloudflare's workerd", () => {
  let out: string
  let binaries: string[]
  // As wrangler does: its conditions, and each .wasm file as a module of its own.
  beforeAll(() => {
    out = emptyFolder()
    const flags = '--bundle --format=esm --conditions=workerd,worker,browser --loader:.wasm=copy'
    shell(project, `${tool('esbuild')} worker.mjs ${flags} --outfile=${out}/worker.mjs`)
    binaries = shell(out, 'ls *.wasm').trim().split('\n')
  })

  test.each([
    ['2024-09-23', [], /^\w+Error: .*nodejs_compat/],
    ['2026-01-01', ['nodejs_compat'], /^done$/],
  ])('as of %s, with the flags %j', async (date, flags, brotli) => {
    const port = await freePort()
    const modules = binaries.map(name => `(name = "${name}", wasm = embed "${name}")`)
    write(out, {
      'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
        const config :Workerd.Config = (
          services = [(name = "main", worker = (
            modules = [(name = "worker.mjs", esModule = embed "worker.mjs"), ${modules}],
            compatibilityDate = "${date}",
            compatibilityFlags = ${JSON.stringify(flags)},
          ))],
          sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
        );`,
    })
    await serving(out, [tool('workerd'), 'serve', 'config.capnp'], port, async ask => {
      expect(await ask('/formats')).toBe('done')
      expect(await ask('/body', 'shop,total\nLeeds,3\n')).toBe('[{"shop":"Leeds","total":3}]')
      expect(await ask('/brotli')).toMatch(brotli)
      expect(await ask('/path')).toMatch('There are no paths in a Cloudflare Worker')
      expect(await Promise.all([ask('/formats'), ask('/formats')])).toEqual(['done', 'done'])
    })
  })
})

describe.each(['bun', 'deno run --allow-all'])('unbundled, on %s', runtime => {
  const run = (operands: string): string => shell(project, `${tool(runtime)} ${operands}`)
  const command = 'node_modules/twinframe/dist/node/command.cjs run double.mjs -i rows=rows.csv --output - --format csv'
  beforeAll(() =>
    write(project, {
      'rows.csv': `n\n${Array.from({ length: 100_000 }, (_, n) => n).join('\n')}\n`,
      'double.mjs': `import * as t from 'io-ts'
        import { definePipeline, int } from 'twinframe'
        export default definePipeline({
          inputs: { rows: t.type({ n: int }) },
          run: ({ rows }) => rows.select(row => ({ twice: row.n.mul(2) })),
        })`,
    }),
  )

  test('the command prints each row once', () =>
    expect(run(command)).toBe(`twice\n${Array.from({ length: 100_000 }, (_, n) => 2 * n).join('\n')}\n`))

  test('the command ends when its reader does', () => expect(run(`${command} | head -n 2`)).toBe('twice\n0\n'))
})
